import { checkMibs } from '../../src/mib/check.ts';
import { loadMibs } from '../../src/mib/load.ts';
import type { MibTree } from '../../src/mib/tree.ts';
import type { Varbind } from '../../src/snmp/trap.ts';
import { scratch } from '../support/scratch.ts';

/** RFC 5612's enterprise number for documentation. */
export const ACME = '1.3.6.1.4.1.32473';

export function mib(name: string, body: string, imports = '') {
  return `${name} DEFINITIONS ::= BEGIN\nIMPORTS enterprises, OBJECT-TYPE FROM SNMPv2-SMI ${imports};\n${body}\nEND\n`;
}

/** A module whose body can hang under `acme`; its first line is the file's fourth. */
export function acme(body: string, imports = '') {
  return mib('ACME-MIB', `acme OBJECT IDENTIFIER ::= { enterprises 32473 }\n${body}`, imports);
}

export function object(name: string, syntax: string, value: string, more = '') {
  return `${name} OBJECT-TYPE\n  SYNTAX ${syntax}\n  MAX-ACCESS read-only\n  STATUS current\n  DESCRIPTION "About ${name}."\n  ${more}\n  ::= { ${value} }\n`;
}

export function load(files: Record<string, string | Buffer>) {
  return loadMibs({ paths: [scratch(files)], systemPaths: [] });
}

/** What `mib check` says, as `file:line level: message`. */
export async function problems(files: Record<string, string | Buffer>) {
  const folder = scratch(files);
  const checked = await checkMibs([folder], { systemPaths: [] });
  return checked.problems.map(
    ({ file, line, level, message }) => `${file.slice(folder.length + 1)}:${line ?? ''} ${level}: ${message}`,
  );
}

/** Everything about the user's definitions but where they were read from. */
export function facts(mibs: MibTree, module?: string) {
  return [...new Set(mibs.names())]
    .flatMap((name) => mibs.find(name))
    .filter((node) => !mibs.sourceOf(node).shipped && (module === undefined || node.module === module))
    .map(({ indexes, objects, syntax, ...node }) =>
      JSON.stringify({
        ...node,
        syntax: syntax && { ...syntax, labels: syntax.labels && [...syntax.labels] },
        indexes: indexes?.map(({ name, node, implied }) => [name, node?.oid, implied]),
        objects: objects?.map(({ name, node }) => [name, node?.oid]),
      }),
    )
    .sort();
}

export function resolve(mibs: MibTree, trapOid: string, varbinds: Varbind[] = [], encoding?: string) {
  const address = '192.0.2.7';
  return mibs.resolve(
    { version: '2c', pdu: 'trap', uptime: 12345, trapOid, varbinds },
    { receivedAt: 0, source: address, origin: address, device: { name: 'core-1', address, labels: {}, encoding } },
  );
}

/** A module with most of what the parser knows, and comments wherever authors put them. */
export const SAMPLE = `ACME-MIB DEFINITIONS ::= BEGIN
-- Sensors of the Acme cabinet, first, second and third series.
IMPORTS
    MODULE-IDENTITY, OBJECT-TYPE, NOTIFICATION-TYPE, enterprises
        FROM SNMPv2-SMI -- the base
    TEXTUAL-CONVENTION, DisplayString
        FROM SNMPv2-TC
    ifIndex
        FROM IF-MIB;

acmeModule MODULE-IDENTITY
    LAST-UPDATED "202401050000Z" -- 5 January
    ORGANIZATION "Acme"
    CONTACT-INFO "noc@example.org"
    DESCRIPTION "Sensors -- all of them."
    ::= { enterprises 32473 }

-- ------------------------------------------
-- Types
-- ------------------------------------------

Tenths ::= TEXTUAL-CONVENTION
    DISPLAY-HINT "d-1"
    STATUS current
    DESCRIPTION "Tenths of a degree."
    SYNTAX INTEGER (-500..1500)

acmeObjects OBJECT IDENTIFIER ::= { acmeModule 1 }
acmeTraps OBJECT IDENTIFIER ::= { acmeModule 0 }

sensorTable OBJECT-TYPE
    SYNTAX SEQUENCE OF SensorEntry
    MAX-ACCESS not-accessible
    STATUS current
    DESCRIPTION "The sensors."
    ::= { acmeObjects 1 }

sensorEntry OBJECT-TYPE
    SYNTAX SensorEntry
    MAX-ACCESS not-accessible
    STATUS current
    DESCRIPTION "One sensor."
    INDEX { ifIndex, IMPLIED sensorName }
    ::= { sensorTable 1 }

SensorEntry ::= SEQUENCE {
    sensorName DisplayString,
    sensorState INTEGER,
    sensorValue Tenths
}

sensorName OBJECT-TYPE
    SYNTAX DisplayString (SIZE (1..32))
    MAX-ACCESS not-accessible
    STATUS current
    DESCRIPTION "Its name."
    ::= { sensorEntry 1 }

sensorState OBJECT-TYPE
    SYNTAX INTEGER {
        ok(1), -- all is well
        too-hot(2),
        unknown(-1)
    }
    MAX-ACCESS read-only
    STATUS current
    DESCRIPTION "Its state, as the café's
        keeper sees it."
    ::= { sensorEntry 2 }

-- The reading follows
sensorValue OBJECT-TYPE
    SYNTAX Tenths
    UNITS "Celsius"
    MAX-ACCESS read-only
    STATUS current
    DESCRIPTION "Its reading."
    ::= { sensorEntry 3 }

sensorAlarm NOTIFICATION-TYPE
    OBJECTS { sensorState, sensorValue }
    STATUS current
    DESCRIPTION "A sensor left its range."
    --#SUMMARY "Sensor is %s"
    --#SEVERITY MAJOR
    ::= { acmeTraps 1 }

END
`;
