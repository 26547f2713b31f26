import type { VNode } from 'preact';
import type { Enterprise, Trap, TrapDetail } from '../../api/traps/responses.ts';
import { itemLink, pageLink } from '../route.ts';
import { Outside, SeverityBadge, Tag, Time } from './basics.tsx';
import { Table } from './table.tsx';

const LISTED_VARBINDS = 8;

export const trapName = ({ trap, label, trapOid }: Trap): string => trap ?? label ?? trapOid;

export const enterpriseName = ({ name, number }: Enterprise): string =>
  name ? `${name} (enterprise ${number})` : `enterprise ${number}`;

function varbindName({ name, instance, label, oid }: Trap['varbinds'][number]): string {
  return name === null ? (label ?? oid) : [name, instance].filter(Boolean).join('.');
}

export function Effect({ trap: { severity, rules } }: { trap: Trap }): VNode {
  if (severity) return <SeverityBadge severity={severity} />;
  if (rules.some(({ role }) => role === 'clear')) return <Tag tone="good">clear</Tag>;
  return <Tag>{rules.some(({ role }) => role === 'drop') ? 'dropped' : 'no alert'}</Tag>;
}

export function TrapTable({ traps, devices = true }: { traps: Trap[]; devices?: boolean }): VNode {
  return (
    <Table kind="stacked traps" heads={['Received', 'Effect', ...(devices ? ['Device'] : []), 'Trap', 'Values']}>
      {traps.map((trap) => (
        <tr key={trap.id}>
          <td class="tight quiet">
            <Time at={trap.receivedAt} />
          </td>
          <td class="tight">
            <Effect trap={trap} />
          </td>
          {devices && (
            <td class="name">
              <a class="plain" href={pageLink('traps', { device: trap.device })}>
                {trap.device}
              </a>
            </td>
          )}
          <td class="name">
            <a class="row-link" href={itemLink('traps', trap.id)}>
              {trapName(trap)}
            </a>
          </td>
          <td class="fill">
            <div class="values clipped">
              {trap.varbinds.slice(0, LISTED_VARBINDS).map((varbind, at) => (
                <span key={at}>
                  <span class="quiet">{varbindName(varbind)}=</span>
                  <Outside text={varbind.text.slice(0, 200)} />{' '}
                </span>
              ))}
            </div>
          </td>
        </tr>
      ))}
    </Table>
  );
}

/** A MIB's prose, whose line breaks and indents are those of its source file. */
export function Description({ text }: { text: string | undefined }): VNode | null {
  if (!text) return null;
  return (
    <p class="description">
      {text
        .trim()
        .replace(/[ \t]*\n[ \t]*/g, '\n')
        .replace(/(?<!\n)\n(?!\n)/g, ' ')}
    </p>
  );
}

const rowOf = (varbind: Trap['varbinds'][number] | undefined): string =>
  Object.entries(varbind?.index ?? {})
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');

export function Varbinds({ varbinds }: Pick<TrapDetail, 'varbinds'>): VNode {
  return (
    <Table kind="stacked varbinds" heads={['Varbind', 'Value', 'Type']}>
      {varbinds.map((varbind, at) => {
        const { oid, type, raw, text, description } = varbind;
        const isNewRow = rowOf(varbind) !== rowOf(varbinds[at - 1]);
        return (
          <tr key={at}>
            <td class="object">
              <a href={itemLink('mibs', oid)} title={oid}>
                {varbindName(varbind)}
              </a>
              <div class="sub">{isNewRow && <Outside text={rowOf(varbind)} />}</div>
            </td>
            <td class="whole">
              <strong class="text">
                <Outside text={text} />
              </strong>
              {typeof raw === 'number' && !text.startsWith(String(raw)) && <span class="quiet"> ({raw})</span>}
              <Description text={description} />
            </td>
            <td class="tight quiet">{type}</td>
          </tr>
        );
      })}
    </Table>
  );
}
