/** How one service's text is written. Every value that a template prints goes through `escape`. */
export interface Style {
  escape(text: string): string;
  /** These two take text that is already escaped. The URL is http(s), with no character that any markup acts on. */
  bold(text: string): string;
  link(url: string, label: string): string;
  /** Whether `icon` prints a coloured sign. */
  icons: boolean;
  /** The service's limit, in UTF-16 units or in the units of `measure`. */
  limit: number;
  measure?(text: string): number;
}

export const PLAIN: Style = {
  escape: (text) => text,
  bold: (text) => text,
  link: (url, label) => `${label}: ${url}`,
  icons: false,
  limit: 16_000,
};

export const ZERO_WIDTH_SPACE = '\u200b';

/** Breaks `@name`, `<!channel>`, `<@id>` and `<#id>` with a character that does not show. */
export function withoutMentions(text: string): string {
  return text.replace(/(?<![a-z\d])@|@(?=(?:all|channel|everyone|here)\b)|<(?=[!@#])/gi, `$&${ZERO_WIDTH_SPACE}`);
}

/** What Slack and Google Chat format by. An underscore inside a word formats nothing. */
export const FORMATTING_MARKS = /[*~`]|(?<![a-z\d])_|_(?![a-z\d])/gi;

export function withEntities(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export const HTML: Style = {
  escape: (text) => withEntities(text).replace(/["'`=]/g, (mark) => `&#${mark.charCodeAt(0)};`),
  bold: (text) => `<strong>${text}</strong>`,
  link: (url, label) => `<a href="${withEntities(url)}">${label}</a>`,
  icons: false,
  // Gmail clips a mail at about 100 KB.
  limit: 90_000,
  measure: Buffer.byteLength,
};

export const MARKDOWN: Omit<Style, 'limit'> = {
  // Mattermost shows a backslash that stands before a letter, `<`, `&` or `:`, so those are broken up instead.
  escape: (text) =>
    withoutMentions(text)
      .replace(/[`*_~|[\]>#]|\\(?![a-z\d])/gi, '\\$&')
      .replace(/<(?=[\w/?])|&(?=\w+;)|(?<![\w:]):(?=[\w\\+-]+:(?![\w:]))/g, `$&${ZERO_WIDTH_SPACE}`)
      .replace(/^(\s*)([-+])/, '$1\\$2'),
  bold: (text) => `**${text}**`,
  link: (url, label) => `[${label}](${url})`,
  icons: true,
};
