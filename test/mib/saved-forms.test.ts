import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { checkMibs } from '../../src/mib/check.ts';
import { loadMibs } from '../../src/mib/load.ts';
import { parseModules } from '../../src/mib/smi/parser.ts';
import { hasShared, SHARED } from '../support/scratch.ts';
import { ACME, acme, facts, load, problems, SAMPLE } from './support.ts';

const eachLine = (change) => SAMPLE.split('\n').map(change).join('\n');
const curly = SAMPLE.replace(/"([^"]*)"/g, '“$1”');
const html = (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
const pageBreak = (page) =>
  `\n\nAuthor, et al.      Standards Track      [Page ${page}]\n\f\nRFC 9999      Acme MIB      January 2024\n\n`;

const FORMS = {
  'UTF-8 with a mark': `\ufeff${SAMPLE}`,
  'UTF-16 LE': iconv.encode(SAMPLE.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
  'UTF-16 BE': iconv.encode(SAMPLE, 'utf-16be', { addBOM: true }),
  'UTF-16 with no mark': iconv.encode(SAMPLE, 'utf-16le'),
  'UTF-32': iconv.encode(SAMPLE, 'utf-32le', { addBOM: true }),
  'Windows-1252': iconv.encode(SAMPLE, 'windows-1252'),
  'Windows-1252 with curly quotes': iconv.encode(curly, 'windows-1252'),
  CRLF: SAMPLE.replaceAll('\n', '\r\n'),
  CR: SAMPLE.replaceAll('\n', '\r'),
  'NULs and a DOS end mark': `${SAMPLE}\x1a\0\0\0`,
  'curly quotes': curly,
  'only closing quotes curled': SAMPLE.replace(/"([^"]*)"/g, '"$1”'),
  'non-breaking spaces': SAMPLE.replaceAll(' ', '\u00a0'),
  'zero-width spaces': SAMPLE.replaceAll('OBJECT', '\u200bOBJECT'),
  "a word processor's dashes": SAMPLE.replace(/-- /g, '– ').replace(/(?<=\w)-(?=\w)/g, '\u2011'),
  'no indentation': eachLine((line) => line.trim()),
  'RFC pages': `Network Working Group "unbalanced\n${eachLine((line, at) => (at % 4 === 3 ? line + pageBreak(at) : line))}`,
  'a web page with table bars': `Log in | Sign up "\n${SAMPLE.replaceAll('\n', '\n|\n||||\n')}Load more "`,
  HTML: `<!DOCTYPE html>\n<html><body><pre class="mib">${html(SAMPLE)}</pre></body></html>`,
  'HTML on one line': `<html><body>${html(SAMPLE).replaceAll('\n', '<br>').replaceAll(' ', '&nbsp;')}</body></html>`,
  'rich text': `{\\rtf1\\ansi{\\fonttbl\\f0 Courier;}\n\\f0\\fs24 ${SAMPLE.replace(/[{}\n]/g, '\\$&')}}`,
  Markdown: `# Acme\n\n\`\`\`\n${SAMPLE}\`\`\`\n`,
  'escaped Markdown': SAMPLE.replace(/^--/gm, '\\--'),
  'line numbers': eachLine((line, at) => `${String(at + 1).padStart(4)}  ${line}`),
  'a table of numbered lines': eachLine((line, at) => `| ${at + 1} | ${line} |`),
  'line numbers on lines of their own': eachLine((line, at) => `${at + 1}\n${line}`),
  'a diff that adds it': `--- /dev/null\n+++ b/ACME\n@@ -0,0 +1 @@\n${eachLine((line) => `+${line}`)}`,
  'a diff that removes it': `@@ -1 +0,0 @@\n${eachLine((line) => `-${line}`)}`,
  'a quoted mail': eachLine((line) => `> ${line}`),
  'line breaks turned to spaces': `About this module\n${SAMPLE.replace(/\s+/g, ' ')}`,
};

describe('a module as people save it', () => {
  test.for(Object.entries(FORMS))('%s gives the same tree', async ([, saved]) => {
    const clean = facts(await load({ 'acme.mib': SAMPLE }));
    expect(clean).toHaveLength(9);
    expect(facts(await load({ 'acme.txt': saved }))).toEqual(clean);
    expect((await problems({ 'acme.txt': saved })).filter((line) => line.includes(' error: '))).toEqual([]);
  });

  test.for(['UTF-16 LE', 'Windows-1252', 'CR', 'CRLF', 'curly quotes'])('%s keeps text and lines', async (form) => {
    const mibs = await load({ acme: FORMS[form] });
    const [node] = mibs.find('sensorState');
    expect(mibs.description(node)).toBe("Its state, as the café's keeper sees it.");
    expect(mibs.sourceOf(node).line).toBe(SAMPLE.split('\n').indexOf('sensorState OBJECT-TYPE') + 1);
  });
});

describe('where line breaks were lost', () => {
  const flat = (text, joint) => text.replace(/\s*\n\s*/g, joint);

  test('lines joined with no space give every OID', async () => {
    const oids = (mibs) => mibs.subtree(ACME).map(({ node }) => `${node.name} ${node.oid} ${node.kind}`);
    expect(oids(await load({ a: flat(SAMPLE, '') }))).toEqual(oids(await load({ a: SAMPLE })));
  });

  test.for([' ', ''])('what was commented out stays out, joined by "%s"', async (joint) => {
    const text = acme(`-- acmeOld OBJECT IDENTIFIER ::= { acme 7 }
      -- acmeGone OBJECT-TYPE
      --   SYNTAX INTEGER
      --   STATUS current
      --   ::= { acme 8 }
      --
      acmeMoved OBJECT-TYPE
        SYNTAX INTEGER
        STATUS current
        -- ::= { acme 5 }
        -- it was ::= { acme 6 }
        ::= { acme 9 }`);
    const files = { a: flat(text, joint) };
    expect((await load(files)).subtree(ACME).map(({ node }) => node.oid)).toEqual([ACME, `${ACME}.9`]);
    expect(await problems(files)).toContain(
      'a:1 error: acmeOld is left out: it cannot be told from a definition that was commented out, since the line breaks were lost',
    );
  });
});

describe.skipIf(!hasShared)('pages saved from the web (skipped without ../shared)', () => {
  const devices = join(SHARED, 'mibs/devices');
  const saved = (name) => join(SHARED, 'mibs/as-saved', name);
  const definitionsOf = (file) =>
    parseModules(readFileSync(file)).modules[0].definitions.map(({ name, parent, arcs, syntax, clauses }) =>
      JSON.stringify([name, parent, arcs, syntax, clauses]),
    );

  test.for([
    ['ct-container.txt', 'cabletron/CT-CONTAINER-MIB.mib'],
    ['ctron-rate-policing.txt', 'cabletron/CTRON-RATE-POLICING-MIB.mib'],
    ['cttraplog.txt', 'cabletron/CTTRAPLOG-MIB.mib'],
    ['dlm.txt', 'cabletron/DLM-MIB.mib'],
    ['foundry-mpls.txt', 'foundry/Foundry-MPLS-MIB.mib'],
    ['power-ethernet-draft.txt', 'alcatel/POWER-ETHERNET-MIB.mib'],
  ])('%s reads like its clean twin', ([page, twin]) => {
    expect(definitionsOf(saved(page))).toEqual(definitionsOf(join(devices, twin)));
  });

  test('an RFC that is cut short and has no line breaks gives all that it holds', () => {
    const read = definitionsOf(saved('malloc-rfc-page.txt'));
    expect(read.at(-1)).toContain('mallocRequestServerAddressType');
    expect(read).toEqual(definitionsOf(join(devices, 'standard/MALLOC-MIB.mib')).slice(0, read.length));
  });

  test('a commit page gives each of its modules', async () => {
    const checked = await checkMibs([saved('alcatel-commit-page.txt')], { systemPaths: [] });
    expect(checked).toEqual({ modules: 13, notifications: 6, problems: [] });
  });

  test('a page about a module gives nothing', async () => {
    expect(facts(await loadMibs({ paths: [saved('no-module-here.txt')], systemPaths: [] }))).toEqual([]);
  });
});
