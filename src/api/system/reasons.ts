// The browser runs this too.

interface Reason {
  /** What it means, and what to do about it. */
  advice: string;
  /** A normal part of the protocol. */
  harmless?: true;
}

const REASONS = new Map<string, Reason>(
  Object.entries({
    malformed: { advice: 'Not valid SNMP. Capture it with tcpdump -w and read that with "trapline decode".' },
    unsupported_version: { advice: 'Not SNMP v1, v2c or v3.' },
    not_a_notification: { advice: 'A poll or a scan, where a trap is expected.' },
    wrong_community: { advice: 'Add its community to "communities", or correct the device.' },
    source_not_allowed: { advice: 'Add this address to "sources" of its community or user.' },
    unknown_user: { advice: 'Add its SNMPv3 user to "users", or correct the device.' },
    unknown_engine: {
      advice: 'Its engine ID is not in the user\'s "engineIds", or its informs name another receiver.',
    },
    security_level: { advice: 'The device and its entry in "users" differ in whether they use auth and priv.' },
    wrong_digest: { advice: 'The auth protocol or passphrase differs from that in "users".' },
    decryption_failed: { advice: 'The priv protocol or passphrase differs from that in "users".' },
    time_window: {
      advice: 'Its SNMPv3 clock went back. If it loses its boot count, set "checkTime: false" on the user.',
    },
    discovery: { advice: 'The normal first step of an SNMPv3 inform.', harmless: true },
    repeated_inform: { advice: 'An inform that was sent again, and counted once.', harmless: true },
    duplicate: { advice: 'A trap that reached two listeners, and was counted once.', harmless: true },
    source_rate: { advice: 'It sent more than "intake.sourceRate" allows.' },
    overload: { advice: 'More came than could be processed, and the noisiest senders were shed.' },
    no_room: { advice: 'The backlog and the spool were full. See to Redis, and to "intake".' },
  }),
);

/** Why a datagram was rejected or dropped, for people. */
export function explainReason(reason: string): Reason {
  return REASONS.get(reason) ?? { advice: "The receiver's log has the details." };
}
