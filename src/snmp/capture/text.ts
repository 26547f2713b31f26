import iconv from 'iconv-lite';
import { wideEncodingOf } from '../../core/text-file.ts';
import type { CaptureParser, Findings } from './datagram.ts';
import { Dumps } from './dump.ts';
import { hexBytes } from './hex.ts';
import { JsonLines } from './json-lines.ts';

/** Room for the largest datagram in any spelling of hex. */
const MAX_LINE = 1024 * 1024;

/** Blank, a comment, a Markdown fence, or a bracket around a list of JSON lines. */
const NO_DATA = /^(?:$|#|\/\/|```|[[\]]$)/;

/** Lines of hex or JSON, and dumps with offsets, in any mix. */
export class TextParser implements CaptureParser {
  private readonly findings: Findings;
  private readonly decoder: ReturnType<typeof iconv.getDecoder>;
  private readonly dumps: Dumps;
  private readonly json = new JsonLines();
  private partial = '';
  private afterReturn = false;
  private line = 0;

  constructor(head: Buffer, findings: Findings) {
    this.findings = findings;
    // All that matters in these lines is ASCII, so any code page reads well as UTF-8.
    this.decoder = iconv.getDecoder(wideEncodingOf(head) ?? 'utf8');
    this.dumps = new Dumps(findings);
  }

  write(chunk: Buffer): void {
    const text = this.withPlainLineEnds(this.decoder.write(chunk));
    this.dumps.lookAhead(text);
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      if (!this.readLine(this.partial + text.slice(start, end))) return;
      this.partial = '';
      start = end + 1;
    }
    this.partial += text.slice(start);
    if (this.partial.length > MAX_LINE) this.readLine(this.partial);
  }

  end(): void {
    if (this.readLine(this.partial + (this.decoder.end() ?? ''))) this.dumps.finish();
  }

  private withPlainLineEnds(text: string): string {
    if (text === '') return text;
    const rest = this.afterReturn ? text.replace(/^\r?\n/, '') : text;
    this.afterReturn = rest.endsWith('\r');
    return rest.includes('\r') ? rest.replace(/\r\r\n|\r\n?/g, '\n') : rest;
  }

  /** False where it is no use reading on. */
  private readLine(raw: string): boolean {
    this.line++;
    const line = raw.trim();
    if (raw.length > MAX_LINE) return this.giveUp('the line is longer than the limit of 1 MiB');
    if (line.startsWith('{')) {
      this.dumps.finish();
      const found = this.json.read(line);
      this.findings.add(typeof found === 'string' ? { error: `line ${this.line}: ${found}` } : found);
      return true;
    }
    if (NO_DATA.test(line) || this.dumps.read(line)) return true;
    const bytes = hexBytes(line);
    if (typeof bytes !== 'string') {
      this.findings.add({ at: null, from: null, bytes });
    } else if (this.line === 1 && line.includes('\0')) {
      return this.giveUp('this is not pcap, pcapng or text');
    } else {
      this.findings.add({ error: `line ${this.line}: ${bytes}` });
    }
    return true;
  }

  private giveUp(cause: string): false {
    this.findings.add({ error: `line ${this.line}: ${cause}`, fatal: true });
    return false;
  }
}
