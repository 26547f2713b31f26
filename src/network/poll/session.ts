import { type Answer, REFUSALS } from '../../snmp/answer.ts';
import { encodeRequest, withCommunity } from '../../snmp/encode.ts';
import type { EngineTime } from '../../snmp/usm/cipher.ts';
import { type Keyring, type Keys, NO_KEYS } from '../../snmp/usm/keys.ts';
import { USM_STATS } from '../../snmp/usm/local-engine.ts';
import { defaultContext, wireName, writeMessage } from '../../snmp/usm/message.ts';
import { discoveryProbe } from '../../snmp/usm/sender.ts';
import type { Access } from './access.ts';
import type { Patience, Transport } from './transport.ts';

/** A poll that failed, through no fault of Trapline's. */
export class PollError extends Error {}

export class NoAnswer extends PollError {
  constructor() {
    super('no answer');
  }
}

/** An SNMPv3 agent has said that it does not take the credentials. */
export class Refusal extends PollError {}

interface Engine extends EngineTime {
  id: string;
  keys: Keys;
  /** When it told its time. */
  at: number;
}

/** Single requests to one agent, in any version of SNMP. */
export class Session {
  readonly access: Access;
  private readonly transport: Transport;
  private readonly address: string;
  private engine: Engine | undefined;

  constructor(transport: Transport, address: string, access: Access) {
    this.transport = transport;
    this.address = address;
    this.access = access;
  }

  get patience(): Patience {
    return { tries: 2, wait: this.access.settings.timeout };
  }

  /** `repetitions` is for GetBulk. Rejects with a PollError. */
  async request(tag: number, oids: readonly string[], patience: Patience, repetitions = 0): Promise<Answer> {
    const { version, keyring, settings } = this.access;
    const pdu = (id: number): string => encodeRequest(tag, id, oids, repetitions);
    if (keyring) return this.requestAsUser(keyring, pdu, patience);
    return this.exchange(NO_KEYS, (id) => withCommunity(version, settings.community ?? '', pdu(id)), patience);
  }

  /** Whether an agent is there at all. One that knows SNMPv3 tells anybody its engine ID (RFC 3414 §4). */
  isAlive(patience: Patience): Promise<boolean> {
    return this.exchange(NO_KEYS, discoveryProbe, patience).then(
      () => true,
      () => false,
    );
  }

  private async requestAsUser(keyring: Keyring, pdu: (id: number) => string, patience: Patience): Promise<Answer> {
    const user = wireName(this.access.settings.user?.name ?? '');
    // An agent that was replaced or restarted corrects first its engine ID, then its time.
    for (let corrections = 0; ; corrections++) {
      this.engine ??= await this.discover(keyring, patience);
      const { id: engineId, keys, boots, at } = this.engine;
      const time = Math.min(this.engine.time + Math.floor((performance.now() - at) / 1000), 2 ** 31 - 1);
      const encode = (id: number): Buffer =>
        writeMessage({ id, reportable: true, engineId, boots, time, user }, keys, defaultContext(engineId) + pdu(id));
      const answer = await this.exchange(keys, encode, patience).catch((error: unknown) => {
        // Some agents ignore a message for an engine ID that they no longer have.
        this.engine = undefined;
        throw error;
      });
      const { report, message } = answer;
      if (message?.authenticated) {
        this.engine = { id: engineId, keys, boots: message.boots, time: message.time, at: performance.now() };
      } else if (report !== null) {
        this.engine = undefined;
      }
      if (report === null) return answer;
      const isCorrection = report === USM_STATS.time_window || report === USM_STATS.unknown_engine;
      if (!isCorrection || corrections === 2) throw new Refusal(REFUSALS.get(report) ?? `it sends Report ${report}`);
    }
  }

  private async discover(keyring: Keyring, patience: Patience): Promise<Engine> {
    const { message } = await this.exchange(NO_KEYS, discoveryProbe, patience);
    if (!message) throw new Refusal('it does not speak SNMPv3');
    const { engineId: id, boots, time } = message;
    return { id, boots, time, keys: keyring.keys(Buffer.from(id, 'latin1')), at: performance.now() };
  }

  private async exchange(keys: Keys, encode: (id: number) => Buffer, patience: Patience): Promise<Answer> {
    const { address } = this;
    const answer = await this.transport.exchange({ address, port: this.access.settings.port, keys, encode }, patience);
    if (!answer) throw new NoAnswer();
    return answer;
  }
}
