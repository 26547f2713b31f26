import { X509Certificate } from 'node:crypto';
import { createSecureContext, rootCertificates } from 'node:tls';
import type { Path } from '../core/input/schema-problems.ts';
import type { ConfigSource } from '../core/input/source.ts';
import { errorMessage, InputError } from '../core/problem.ts';
import { readTextFile } from '../core/text-file.ts';

/** Paths of PEM files, as the configuration gives them. */
export interface TlsSettings {
  ca?: string | undefined;
  cert?: string | undefined;
  key?: string | undefined;
}

/** Options of `tls.connect`. */
export interface TlsOptions {
  ca?: string[];
  cert?: string;
  key?: string;
}

/** Reads and checks the files of the settings at `path`. A private authority is trusted beside the public ones. */
export function readTls(config: ConfigSource, { ca, cert, key }: TlsSettings, path: Path): TlsOptions {
  const refuse = (name: keyof TlsSettings, message: string): InputError =>
    new InputError(config.problem([...path, name], message));
  const read = (name: keyof TlsSettings, file: string): string => {
    try {
      return readTextFile(config.pathTo(file));
    } catch (error) {
      throw refuse(name, errorMessage(error));
    }
  };
  const readCertificate = (name: 'ca' | 'cert', file: string): string => {
    const pem = read(name, file);
    try {
      new X509Certificate(pem);
      return pem;
    } catch {
      throw refuse(name, `${config.pathTo(file)} holds no certificate in PEM form`);
    }
  };

  const trust = ca === undefined ? {} : { ca: [...rootCertificates, readCertificate('ca', ca)] };
  if (cert === undefined) {
    if (key !== undefined) throw refuse('key', 'a key needs its certificate, as "cert"');
    return trust;
  }
  const identity = { cert: readCertificate('cert', cert), key: read('key', key ?? cert) };
  try {
    createSecureContext(identity);
  } catch {
    const file = config.pathTo(key ?? cert);
    throw refuse('key', `${file} must hold the certificate's own private key, in PEM form and with no passphrase`);
  }
  return { ...trust, ...identity };
}
