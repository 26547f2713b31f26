export const FIELDS = ['address', 'name', 'parent', 'timeZone', 'encoding'] as const;

export type Field = (typeof FIELDS)[number];

/** Headings that can mean nothing else, best first. */
const PLAIN: Record<Field, string[]> = {
  address: ['address', 'addresses', 'ip_address', 'ip_addresses', 'ipaddress', 'ip', 'primary_ip', 'management_ip'],
  name: ['name', 'hostname', 'host_name', 'device', 'device_name'],
  parent: ['parent'],
  timeZone: ['timezone', 'time_zone', 'tz'],
  encoding: ['encoding', 'charset'],
};

const BOX = '(device|switch|router|firewall|node|host|system|equipment|asset|ne)';
const IP = '(ipv?[46]?|v[46]|addr(ess(es)?)?|add?ress?en?|direccion|indirizzo|endereco)';
const OWN = `(${BOX}|primary|secondary|main|management|mgmt|mgt|mngt|admin|oob|inband|loopback|lo|lan|snmp|trap|source|polling|overwrite)`;

/** Other headings, as `squeezed` spells them. The cells under them have to bear them out. */
const USUAL: Record<Field, RegExp | undefined> = {
  address: new RegExp(`^(${OWN}\\d*){0,3}${IP}{1,2}(de)?${OWN}?\\d*$|^(management|mgmt|loopback\\d*)$`),
  name: new RegExp(
    `^(${BOX}(name)?|sysname|displayname|caption|fqdn|dns(name)?|nom(bre|e)?|nomdhote|naam|gerat(ename)?)$`,
  ),
  parent: new RegExp(`^(dependency)?(parents?|uplinks?(to)?|upstream|connectedto|dependson)${BOX}?(name|${IP}{1,2})?$`),
  timeZone: undefined,
  encoding: undefined,
};

/** `Rack Unit` is the label `rack_unit`. */
export function labelName(heading: string): string {
  return heading.trim().toLowerCase().replace(/\s+/g, '_');
}

function unaccented(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '');
}

/** `Mgmt. IP (v4)` is `mgmtip`. */
export function squeezed(heading: string): string {
  return unaccented(heading.slice(0, 80).toLowerCase()).replace(/\(.*\)|[^\p{L}\p{N}]/gu, '');
}

/** The place of a heading among the plain ones of a field; -1 if it is not one. */
export function plainRank(field: Field, heading: string): number {
  return PLAIN[field].indexOf(labelName(heading).replaceAll('-', '_'));
}

/** The field that a heading suggests. */
export function fieldOf(heading: string): Field | undefined {
  return (
    FIELDS.find((field) => plainRank(field, heading) >= 0) ??
    FIELDS.find((field) => USUAL[field]?.test(squeezed(heading)))
  );
}

/** Whether addresses under this heading would be those of something other than the device. */
export function isForeignHeading(heading: string): boolean {
  return /gateway|gw|passerelle|router|mask|subnet|network|prefix|dns|ntp|syslog|server|peer|neighbo|remote|nexthop|nat|vip|virtual|parent|uplink|version|firmware/.test(
    squeezed(heading),
  );
}

const SECRET_PART =
  /communit|communaute|comunidad|passw(or[dt]|d)|passphrase|passcode|secret(?!ar)|credential|kennwort|motdepasse|contrasena|wachtwoord|(auth|priv|crypto|enable|snmp|admin|ssh|user|login|root)(pass|pwd?)|(api|auth(entication)?|priv(acy|ate)?|crypto|encryption|ssh|shared|access|licen[cs]e|radius|tacacs|snmp(v3)?|wpa2?|wifi|md5)(key|token|phrase)|^authname$/;
const SECRET_WORD = /\b(pass|pwd?|psk|token|creds?|mdp|senha)\b|^(key|enable|auth|priv|r[ow])$/;
const SNMP_ACCESS =
  /^(snmp(v?[123]c?)?|r[ow]|read(only|write)?|write)(r[ow]|read(only|write)?|write|comm|string|auth|priv)+$|^snmp(v?[12]c?)?$/;

export function isSecretHeading(heading: string): boolean {
  const words = unaccented(heading)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}]+/gu, ' ')
    .trim();
  return SECRET_PART.test(words.replaceAll(' ', '')) || SECRET_WORD.test(words) || SNMP_ACCESS.test(squeezed(heading));
}

/** A note such as `password: x`, a line of a device's configuration, or a URL with a password in it. */
export function holdsSecret(cell: string): boolean {
  return /(community|passw(or)?d|passphrase|pwd|secret|token|api.?key)\w{0,12}["']? ?[:=]|snmp-server community|:\/\/[^\s/:@]{0,64}:[^\s/@]{1,128}@/i.test(
    cell,
  );
}
