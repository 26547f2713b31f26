import { describe, expect, it } from 'vitest';
import { CHANNEL_TYPES } from '../../src/notify/channels/index.ts';
import { readTemplates } from '../../src/notify/template-files.ts';
import { channelFor, channelsFor, cleared, firing, notice } from './support.ts';

const SLACK = { type: 'slack', url: 'http://127.0.0.1/' };

function rendered(template: string | Buffer, alerts = [firing(1)]) {
  return channelFor(SLACK, { 'templates/slack.hbs': template }).message(notice(alerts)).render();
}

it('ships a template for every channel type', () => {
  expect(readTemplates([], []).map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(CHANNEL_TYPES)));
});

it('overrides a partial for all, for a rule, for a channel, and for both', () => {
  const files = {
    'templates/alert.hbs': 'all {{id}}\n',
    'templates/rules/fan/alert.hbs': 'fan {{id}}\n',
    'templates/channels/it/rules/psu/alert.hbs': 'psu here {{id}}\n',
    'templates/channels/other/message.hbs': '{{#each alerts}}{{> alert}}{{/each}}',
  };
  const channels = channelsFor(SLACK, files, { other: SLACK });
  const alerts = [firing(1), firing(2, { rule: 'fan' }), firing(3, { rule: 'psu' })];
  expect(channels.message(notice(alerts)).text).toContain('all a1\n\nfan a2\n\npsu here a3');
  expect(channels.message(notice(alerts, { channel: 'other' })).text).toBe('all a1\nfan a2\nall a3');
});

it.each([
  '{{alert.summary}}',
  '{{{alert.summary}}}',
  '{{& alert.summary}}',
  '{{lookup alert "summary"}}',
  '{{#with alert.summary}}{{this}}{{/with}}',
  '{{#bold}}{{default alert.trap alert.summary}}{{/bold}}',
])('escapes %s, and leaves the markup of the template alone', (printing) => {
  expect(rendered(`<!here> ${printing}`, [firing(1, { summary: '<b>{{id}}\n&' })])).toBe(
    '<!here> &lt;b&gt;{{id}} &amp;',
  );
});

it.each([
  ['{{total}}{{firing}}{{resolved}}', '101'],
  ['{{plural total "port"}}, {{plural 1200 "entry" "entries"}}', '1 port, 1,200 entries'],
  ['{{duration alert.lasted}} {{duration at alert.resolvedAt}} {{time at}}', '4s 4s 5 Jan 10:00:00 UTC'],
  ['[{{duration at alert.acknowledged.at}}]', '[]'],
  ['{{varbind "ifName"}} {{varbind "1.3.6"}} [{{varbind "constructor"}}]', 'Gi1 x []'],
  ['{{alert.key}} {{upper (truncate alert.summary 5)}}', 'ifIndex=1 PORT…'],
  ['{{#each alerts as |one|}}{{one.device}} {{@root.channel}}{{/each}}', 'core-1 it'],
  ['[{{alert.labels.constructor}}{{lookup alert "__proto__"}}]', '[]'],
])('renders %s', (template, expected) => {
  expect(rendered(template, [cleared(1, { varbinds: { 'ifName.1': 'Gi1', '1.3.6': 'x' } })])).toBe(expected);
});

it('reads a template as Notepad saves it', () => {
  expect(rendered(Buffer.from('\ufeffé\r\n{{#if alert}}\r\n{{total}}\r\n{{/if}}\r\n', 'utf16le'))).toBe('é\n1');
});

it.each([
  ['{{duration alert.summary}}', '"duration" needs a number'],
  ['{{> slack}}', 'Maximum call stack'],
  ['{{#if resolved}}x{{/if}}', 'it printed nothing'],
])('sends plain text, and says so, when %s fails', (template, cause) => {
  const text = rendered(template, [firing(1, { summary: '<b>' })]);
  expect(text).toContain(`MAJOR: &lt;b&gt; (core-1)\nThis is plain text because the template "slack" failed: ${cause}`);
});

describe('at load', () => {
  it.each([
    ['slack.hbs', 'a\n{{#if alert}}\nb\n', /slack.hbs:3: not valid Handlebars: a block or a "\{\{" is never closed/],
    ['slack.hbs', 'a\n{{#if alert}}\n{{/each}}', /slack.hbs:2: .*if doesn't match each/],
    ['slack.hbs', 'a\n{{total}\nb', /slack.hbs:2: not valid Handlebars/],
    ['slack.hbs', '\n\n{{durration at}}', /slack.hbs:3: unknown helper "durration"; did you mean "duration"/],
    ['slack.hbs', '{{sumary}}', /:1: unknown field "sumary"; did you mean "summary"/],
    ['slack.hbs', '\n{{> fact}}', /:2: unknown partial "fact"; did you mean "facts"/],
    ['slack.hbs', '{{plural total}}', /"plural" takes 2 or 3/],
    ['slack.hbs', '{{#lookup alert "summary"}}{{/lookup}}', /"lookup" cannot open a block/],
    ['slack.hbs', `${'{{#if id}}'.repeat(40)}${'{{/if}}'.repeat(40)}`, /limit of 32 levels/],
    ['slak.hbs', 'x', /did you mean "slack"/],
    ['channels/itt/slack.hbs', 'x', /there is no channel "itt"; did you mean "it"/],
  ])('refuses %s with %j', (name, template, problem) => {
    expect(() => channelsFor(SLACK, { [`templates/${name}`]: template })).toThrow(problem);
  });
});
