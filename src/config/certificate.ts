import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { errorMessage, InputError } from '../core/problem.ts';
import { readTextFile } from '../core/text-file.ts';
import type { Config } from './config.ts';

export interface Certificate {
  cert: string;
  key: string;
}

const MARKS = { cert: 'CERTIFICATE', key: 'PRIVATE KEY' };

/** One file of `http.tls`. Throws an InputError. */
export function readPem(config: Config, part: keyof Certificate): string {
  const file = config.pathTo(config.http.tls?.[part] ?? '');
  try {
    const pem = readTextFile(file);
    if (!pem.includes(`${MARKS[part]}-----`))
      throw new Error(`${file} holds no ${MARKS[part].toLowerCase()} in PEM form`);
    if (part === 'cert') new X509Certificate(pem);
    return pem;
  } catch (error) {
    throw new InputError(config.problem(['http', 'tls', part], errorMessage(error)));
  }
}

/** Both, checked to belong together. */
export function readCertificate(config: Config): Certificate | undefined {
  if (!config.http.tls) return undefined;
  const certificate = { cert: readPem(config, 'cert'), key: readPem(config, 'key') };
  try {
    createSecureContext(certificate);
    return certificate;
  } catch (error) {
    const cause = `the key must be the certificate's own, with no passphrase (${errorMessage(error)})`;
    throw new InputError(config.problem(['http', 'tls'], cause));
  }
}
