import { X509Certificate } from 'node:crypto';
import { type ConnectionOptions, checkServerIdentity, rootCertificates } from 'node:tls';
import { readPem } from '../config/certificate.ts';
import type { Config } from '../config/config.ts';
import { isStandIn } from '../config/variables.ts';

/** A command reaches the receiver by an address that its certificate does not name, so it knows the certificate itself. */
export function trustOwnCertificate(config: Config): ConnectionOptions {
  if (!config.http.tls || isStandIn(config.http.tls.cert)) return {};
  const pem = readPem(config, 'cert');
  const own = new X509Certificate(pem).fingerprint256;
  return {
    ca: [pem, ...rootCertificates],
    allowPartialTrustChain: true,
    checkServerIdentity: (host, peer) => (peer.fingerprint256 === own ? undefined : checkServerIdentity(host, peer)),
  };
}
