import { describe, expect, test } from 'vitest';
import { suggestRules } from '../../src/rules/automatic/suggest.ts';
import { meaningsOf } from '../../src/rules/infer/labels.ts';
import { readModule } from '../../src/rules/infer/read-module.ts';
import { explainReading } from '../../src/rules/infer/readings.ts';
import { readSentence } from '../../src/rules/infer/sentence.ts';
import { mibs, Rig } from './rig.ts';

const UNKNOWN = '1.3.6.1.4.1.32473.99';
const told = (rig) => rig.changes.map(({ alert }) => alert.resolution ?? `${alert.severity}: ${alert.summary}`);
const summaries = (rig) => rig.firing.map(({ summary }) => summary);
const supply = (state, row = 3) => ({ [`bcnSupplyDescr.${row}`]: `PEM ${row}`, [`bcnSupplyState.${row}`]: state });
const strings = (...texts) =>
  texts.map((text, at) => ({
    oid: `${UNKNOWN}.${at + 1}.0`,
    type: 'OctetString',
    raw: Buffer.from(text).toString('hex'),
  }));
/** A different word for each number. */
const word = (number) => `z${[...String(number)].map((digit) => 'ghjkmpqvwx'[digit]).join('')}`;

/** The reading of a notification whose objects all have these labels. */
function readCarrying(trap, names, labels, description = '') {
  const syntax = { base: 'Integer', conventions: [], labels: new Map(labels.map((label, at) => [at + 1, label])) };
  const objects = names.map((name) => ({ name, node: { oid: '2', name, module: 'M', kind: 'scalar', syntax } }));
  const notification = { oid: '1', name: trap, module: 'M', kind: 'notification', objects };
  return readModule([notification], () => description).get(notification);
}

describe('a state in a varbind', () => {
  test('raises, grades and ends the alert of its own row', () => {
    const rig = new Rig();
    for (const state of ['normal', 'down', 'critical']) rig.send(0, 'bcnSupplyStatusChange', supply(state));
    rig.send(1, 'bcnSupplyStatusChange', supply('normal', 4));
    expect(rig.firing).toMatchObject([{ about: { kind: 'supply' }, clearable: true }]);
    expect(told(rig.send(7200, 'bcnSupplyStatusChange', supply('normal')))).toEqual([
      'major: Power supply PEM 3 on 192.0.2.1 is down',
      'critical: Power supply PEM 3 on 192.0.2.1 is critical',
      'cleared',
    ]);
  });

  test.each(['unknown', '99'])('that is %s ends nothing', (state) => {
    const rig = new Rig()
      .send(0, 'bcnSupplyStatusChange', supply('down'))
      .send(1, 'bcnSupplyStatusChange', supply(state));
    expect(rig.firing).toHaveLength(1);
  });

  test('a session that tries again is one alert about its neighbour, until it is established', () => {
    const rig = new Rig();
    for (const state of ['idle', 'connect', 'active', 'established'])
      rig.send(0, 'bcnBgpPeerStateChange', { 'bcnPeerState.1.4.198.51.100.2': state });
    expect(told(rig)).toEqual(['major: BGP peer 198.51.100.2 on 192.0.2.1 is idle', 'cleared']);
    expect(rig.changes[0].alert.about).toEqual({ kind: 'session', neighbor: '198.51.100.2' });
  });

  test('arcs that cannot be read still tell rows apart', () => {
    const state = (last, raw) => [{ oid: `1.3.6.1.4.1.32473.77.2.1.3.9.300.${last}`, type: 'Integer', raw }];
    const rig = new Rig().send(0, 'bcnBgpPeerStateChange', state(1, 1)).send(0, 'bcnBgpPeerStateChange', state(2, 6));
    expect(rig.firing).toHaveLength(1);
    expect(rig.send(0, 'bcnBgpPeerStateChange', state(1, 6)).firing).toEqual([]);
  });

  test('a flag of a fault is bad when it is true', () => {
    const rig = new Rig()
      .send(0, 'bcnLeakChange', { bcnLeakDetected: true })
      .send(1, 'bcnLeakChange', { bcnLeakDetected: false });
    expect(rig.story).toEqual(['0 firing', '1 cleared']);
  });

  test('where it speaks for several things, each has its own alert', () => {
    const rig = new Rig();
    for (const bcnUnitCondition of ['fanFailed', 'diskFailed', 'diskOk'])
      rig.send(0, 'bcnUnitChange', { bcnUnitCondition });
    expect(summaries(rig)).toEqual(['Unit on 192.0.2.1: fan failed']);
  });

  test('where a trap has several alike, any bad one is a fault', () => {
    const rig = new Rig();
    const links = (bcnLink1State, bcnLink2State) => ({ bcnLink1State, bcnLink2State, bcnLinkAdminState: 'down' });
    rig.send(0, 'bcnLinkStateChange', links('up', 'down')).send(1, 'bcnLinkStateChange', links('down', 'down'));
    expect(told(rig.send(2, 'bcnLinkStateChange', links('up', 'up')))).toEqual([
      'major: Link on 192.0.2.1: link 2 is down, admin state down',
      'major: Link on 192.0.2.1: link 1 is down, link 2 is down, admin state down',
      'cleared',
    ]);
  });

  test.each([
    ['dOWN', 'bad', ['uP']],
    ['uP', 'good', ['dOWN']],
    ['noerror', 'good', ['error']],
    ['notoperational', 'bad', ['operational']],
    ['running', 'good', ['down', 'waiting']],
    ['running', 'neutral', ['failed', 'success']],
    ['partialSuccess', 'neutral', ['failed', 'success']],
    ['changedFromOkToNonCritical', 'bad', ['changedToOk']],
    ['changedFromCriticalToOk', 'good', ['changedToCritical']],
  ])('%s is %s beside %s', (label, health, others) => {
    expect(meaningsOf([label, ...others]).get(label).health).toBe(health);
  });

  test('what is absent is an alarm beside "present", and a part beside "ok"', () => {
    const absent = (...others) => meaningsOf(['absent', ...others], true).get('absent').health;
    expect([absent('present'), absent('ok', 'critical')]).toEqual(['good', 'bad']);
  });

  test.each([
    [['xPortCfgOperState'], 'xPortCfgOperState', undefined],
    [['xDiskStorageStatus'], 'xDiskStorageStatus', undefined],
    [['xPortAdminStatus'], undefined, undefined],
    [['xOutletState', 'xOutletStatus'], 'xOutletState', ['xOutletStatus']],
  ])('among %s, it is %s', (names, state, otherStates) => {
    const reading = readCarrying('xStatusChange', names, ['normal', 'fault']);
    expect([reading.state, reading.otherStates]).toEqual([state, otherStates]);
  });

  test.each([
    ['xUpgradeStatus', 'xDownloadProgress', 'initiated committed failed', 'note', undefined],
    ['xBreakerTripped', 'xBreakerStatus', 'unknown open closed', 'state', true],
    ['xSessionStateChange', 'xSessionReason', 'none up down', 'state', undefined],
  ])('%s goes by %s', (trap, name, values, role, inverted) => {
    const reading = readCarrying(trap, [name], values.split(' '), 'Sent at a change.');
    expect([reading.state, reading.role, reading.inverted]).toEqual([name, role, inverted]);
  });

  test('an earlier state does not count, wherever its name says so', () => {
    const rig = new Rig()
      .send(0, 'bcnEnclosureStatusChange', { previousBcnStatus: 'ok', currentBcnStatus: 'failed' })
      .send(1, 'bcnEnclosureStatusChange', { previousBcnStatus: 'failed', currentBcnStatus: 'ok' });
    expect(rig.story).toEqual(['0 firing', '1 cleared']);
  });

  test('the state of something else hides no problem, and keeps no recovery from it', () => {
    const rig = new Rig()
      .send(0, 'bcnCoverOpened', { currentBcnStatus: 'ok' })
      .send(1, 'bcnSignalLossRaised', { bcnUnitCondition: 'fanFailed' })
      .send(2, 'bcnSignalLossCleared', { bcnUnitCondition: 'fanOk' });
    expect(rig.story).toEqual(['0 firing', '1 firing', '2 cleared']);
  });
});

test.each([
  ['bcnPoolAlarmRaised', 'bcnPoolAlarmCleared', 'bcnAlertId'],
  ['bcnFlowDown', 'bcnFlowUp', 'bcnRouter'],
])('%s is ended only by a %s with its %s', (raise, clear, name) => {
  const rig = new Rig().send(0, raise, { [name]: 'a' }).send(0, raise, { [name]: 'b' });
  expect(rig.send(1, clear, { [name]: 'a' }).firing).toMatchObject([{ key: { [name]: 'b' } }]);
});

test('a generic alarm trap goes by its type, object and severity', () => {
  const rig = new Rig();
  const send = (bcnAlarmType, bcnAlarmObject, bcnAlarmSeverity) =>
    rig.send(0, 'bcnAlarmTrap', { bcnAlarmType, bcnAlarmObject, bcnAlarmSeverity });
  send('lossOfSignal', 'OTU-1-3', 'sevCritical');
  send('highTemperature', 'OTU-1-3', 'sevCleared');
  send('lossOfSignal', 'OTU-1-4', 'sevCleared');
  expect(told(rig)).toEqual(['critical: Loss of signal on 192.0.2.1 (OTU-1-3)']);
  expect(send('lossOfSignal', 'OTU-1-3', 'sevCleared').firing).toEqual([]);
});

test('a nameless argument says which outlet, and a measurement does not', () => {
  const rig = new Rig().send(0, 'bcnOutletOverload', { bcnArgsInteger: 2, bcnArgsGauge: 17 });
  rig.send(1, 'bcnOutletOverloadCleared', { bcnArgsInteger: 1, bcnArgsGauge: 17 });
  expect(summaries(rig)).toEqual(['Outlet 2 overload on 192.0.2.1: current 17']);
  expect(rig.send(2, 'bcnOutletOverloadCleared', { bcnArgsInteger: 2, bcnArgsGauge: 4 }).firing).toEqual([]);
});

test('an object that no module defines still tells things apart, by its place', () => {
  const port = (raw) => [{ oid: `${UNKNOWN}.1.0`, type: 'Integer', raw }];
  const rig = new Rig().send(0, 'bcnLoopDetected', port(1)).send(1, 'bcnLoopCleared', port(2));
  expect(rig.firing).toHaveLength(1);
  expect(rig.send(2, 'bcnLoopCleared', port(1)).firing).toEqual([]);
});

test('a note is routine', () => {
  expect(new Rig().send(0, 'bcnConfigSaved').firing).toMatchObject([
    { severity: 'info', routine: true, summary: 'Configuration saved on 192.0.2.1' },
  ]);
});

describe('a syslog line', () => {
  const line = (rig, port, state) =>
    rig.send(0, 'bcnSyslog', {
      bcnLogLevel: 'error',
      bcnLogText: `Interface Gi1/0/${port}, changed state to ${state}`,
    });

  test('is not hidden by an earlier one, and is ended by its own counterpart', () => {
    const rig = line(line(line(new Rig(), 38, 'up'), 7, 'down'), 8, 'up');
    const faults = () => rig.firing.filter(({ routine }) => !routine);
    expect(faults()).toMatchObject([
      {
        summary: 'Interface Gi1/0/7, changed state to down on 192.0.2.1',
        about: { kind: 'link', interface: 'Gi1/0/7' },
      },
    ]);
    line(rig, 7, 'up');
    expect(faults()).toEqual([]);
  });

  test('that tells of a fault is no note, whatever its level', () => {
    const rig = new Rig().send(0, 'bcnSyslog', {
      bcnLogLevel: 'notice',
      bcnLogText: 'neighbor 198.51.100.2 Down BGP hold time expired',
    });
    expect(rig.firing).toMatchObject([
      { severity: 'major', routine: undefined, about: { kind: 'session', neighbor: '198.51.100.2' } },
    ]);
    expect(rig.send(1, 'bcnSyslog', { bcnLogLevel: 'notice', bcnLogText: 'neighbor 198.51.100.2 Up' }).firing).toEqual(
      [],
    );
  });

  test('chatter leaves room for a fault', () => {
    const rig = new Rig();
    for (let at = 0; at < 100; at++)
      rig.send(at, 'bcnSyslog', { bcnLogLevel: 'notice', bcnLogText: `user ${word(at)} ran a command` });
    rig.send(100, 'bcnSyslog', { bcnLogLevel: 'critical', bcnLogText: 'Fan 2 has failed' });
    expect(rig.firing.length).toBeLessThan(20);
    expect(rig.firing.at(-1)).toMatchObject({ severity: 'critical', routine: undefined, key: { text: 'fan 2' } });
  });
});

describe('news', () => {
  test('a failed job is not hidden behind a good one', () => {
    const rig = new Rig();
    for (const bcnJobResult of ['Success', 'Failed', 'Failed'])
      rig.send(0, 'bcnJobCompleted', { bcnJobName: 'nightly', bcnJobResult });
    expect(rig.firing.filter(({ routine }) => !routine)).toMatchObject([
      { summary: 'Job nightly on 192.0.2.1 has failed' },
    ]);
  });

  test('another reason is news; other numbers and times are not', () => {
    const rig = new Rig();
    const reasons = [
      'server 1 silent for 30 s at 10:00:01',
      'server 1 silent for 60 s at 10:00:31',
      'the key was revoked',
    ];
    for (const bcnReason of reasons) rig.send(0, 'bcnLicenseError', { bcnReason });
    expect(rig.changes.map(({ alert }) => alert.summary.split(': ')[1])).toEqual([reasons[0], reasons[2]]);
  });

  test('with no MIB, a sentence leads the summary, and a single word can be news', () => {
    const rig = new Rig().send(0, `${UNKNOWN}.0.1`, strings('x', 'Disk 3 has failed.'));
    expect(told(rig)).toEqual([`major: Disk 3 has failed on 192.0.2.1 (trap ${UNKNOWN}.0.1)`]);
    rig
      .send(0, `${UNKNOWN}.0.2`, strings('nightly', 'Success'))
      .send(1, `${UNKNOWN}.0.2`, strings('nightly', 'Failed'));
    expect(rig.changes.at(-1).alert).toMatchObject({
      summary: expect.stringContaining('Failed'),
      reason: expect.any(String),
    });
  });

  test('a failure that comes back is news again', () => {
    const rig = new Rig();
    for (const result of ['Failed', 'Success', 'Failed']) rig.send(0, `${UNKNOWN}.0.2`, strings(result));
    expect(summaries(rig)).toEqual([expect.stringContaining('Failed')]);
  });

  test('is bounded where a device varies its text without end', () => {
    const rig = new Rig();
    for (let at = 0; at < 500; at++) rig.send(at, `${UNKNOWN}.0.1`, strings(`something odd about ${word(at)}`));
    expect(rig.firing).toHaveLength(13);
    expect(rig.changes).toHaveLength(17);
  });
});

test.each([
  ['bad', 'Failed to restore the configuration'],
  ['bad', 'Supply 2 failed, supply 1 is OK'],
  ['bad', 'Temperature is above normal'],
  ['bad', 'Cannot resolve the name of the server'],
  ['bad', 'Nbr 192.0.2.9 on Gi0/1 from FULL to DOWN'],
  ['bad', 'Running out of file descriptors'],
  ['bad', 'Memory use has passed the upper threshold'],
  ['bad', 'The certificate is not yet valid'],
  ['over', 'The node is working again'],
  ['neutral', 'Battery will last up to 5 minutes'],
  ['good', 'Nbr 192.0.2.9 on Gi0/1 from LOADING to FULL, Loading Done'],
  ['over', 'Cleared: supply 1 failed'],
  ['over', 'UPS is no longer on battery'],
])('the tone is %s in "%s"', (tone, text) => {
  expect(readSentence(text).tone).toBe(tone);
});

describe('a definition', () => {
  /** Each is a name, or `name: description`. */
  const read = (...definitions) => {
    const nodes = definitions.map((one, at) => ({
      oid: `${at}`,
      name: one.split(': ')[0],
      module: 'M',
      kind: 'notification',
    }));
    return [...readModule(nodes, ({ oid }) => definitions[oid]?.split(': ')[1]).values()];
  };

  test.each([
    ['xPeerBackwardTransition', 'xPeerEstablished'],
    ['xFaultActiveNotif', 'xFaultClearNotif'],
    ['lowVoltage', 'returnFromLowVoltage'],
    ['xDoorAlarm', 'xDoorNoAlarm'],
    ['xCpuRisingThreshold', 'xCpuFallingThreshold'],
    ['xCarrierLost', 'xCarrierDetected'],
    ['xOverTemperature', 'xTemperatureOK'],
    ['upsOnBattery', 'powerRestored'],
    ['entitydown', 'entityup'],
    ['xSfpPluggedOut', 'xSfpPluggedIn'],
    ['xRadarDetected', 'xRadarEnd'],
    ['xOutputOverCurrent', 'xNoLongerOutputOverCurrent'],
    ['xHumidityTooHigh', 'xHumidityNotHigh'],
    ['xOnByPass', 'xReturnFromByPass'],
    ['xConnectionDropped', 'xConnectionEstablished'],
    ['xContactActivated', 'xContactNormal'],
    ['xLoopDown', 'xLoopUp'],
    ['xLineLoopbackOn', 'xLineLoopbackOff'],
    ['xPumpA: The pump has failed.', 'xPumpB: The pump has recovered.'],
    ['xFreeMemBelowThreshold', 'xFreeMemAboveThreshold'],
    ['xQueueHighWatermark', 'xQueueLowWatermark'],
    ['xYellowActive: A yellow alarm is received.', 'xYellowInActive: A yellow alarm is no longer received.'],
    ['xFanInternalFailure', 'xFanNoInternalFailure'],
    ['xLineFailure', 'xLineInService'],
    ['xBatteryTestFail', 'xBatteryTestOK'],
    ['xConfigError', 'xConfigOk'],
    ['xChannelJammed', 'xChannelUnjammed'],
    ['xClusterMemberLeft', 'xClusterMemberJoined'],
    ['xVoltsABNOTIFY', 'xVoltsABCLEAR'],
    ['monitorfail', 'monitorok'],
    ['xGpsOutSync', 'xGpsInSync'],
    ['xRegistrationLost', 'xRegistrationComplete'],
    ['xLinkQualityReduced', 'xLinkQualityImproved'],
    ['xLinkSwitchToBackup', 'xLinkSwitchToPrimary'],
    ['xMailAgentStopped', 'xMailAgentStarted'],
    ['xIpConfigFault', 'xIpConfigClear'],
    ['xBroadcastRisingStorm', 'xBroadcastFallingStorm'],
    ['xHotPlugBoardRemoved', 'xHotPlugBoardInserted'],
    ['xControllerUnreachable', 'xControllerConnected'],
    ['xPortPartitioned', 'xPortNotPartitioned'],
    ['xAlarmNoMoreReferenceSet', 'xAlarmNoMoreReferenceClear'],
    ['xOutputOverload', 'xNoLongerOverloaded'],
    ['xCallAgntDisconnect', 'xCallAgntConnect'],
    ['xConfigAlarm', 'xConfigOk'],
    ['xSfpOut', 'xSfpIn'],
    ['xLocalLoopbackStart', 'xLocalLoopbackEnd'],
    ['xGreDown: The tunnel is down.', 'xGreDownDone: The tunnel is back up.'],
    ['xPortErr: The port has errors.', 'xPortErrRe: The port has recovered from errors.'],
  ])('%s is ended by %s', (problem, recovery) => {
    expect(read(problem, recovery)).toMatchObject([
      { role: 'problem', endedBy: ['1'] },
      { role: 'recovery', ends: ['0'] },
    ]);
  });

  test('the process that keeps a CPU busy need not be named by the recovery', () => {
    const index = { name: 'xCpuProcessIndex', node: null };
    const process = { oid: '9', name: 'xCpuProcessName', module: 'M', kind: 'column', indexes: [index] };
    const trap = (oid, name, objects) => ({ oid, name, module: 'M', kind: 'notification', objects });
    const endedBy = (subject) => {
      const rising = trap('1', `x${subject}RisingThreshold`, [{ name: process.name, node: process }]);
      return readModule([rising, trap('2', `x${subject}FallingThreshold`, [])], () => '').get(rising).endedBy;
    };
    expect([endedBy('Cpu'), endedBy('Process')]).toEqual([['2'], undefined]);
  });

  test('a recovery that names only the fault ends nothing, where two things can have it', () => {
    expect(read('xOutputOverload', 'xInverterOverload', 'xNoLongerOverloaded')[2].ends).toBeUndefined();
  });

  test('initials that spell "clr" clear nothing', () => {
    expect(read('clrLimitReached', 'clrRateExceeded')).toMatchObject([{ role: 'problem' }, { role: 'problem' }]);
  });

  test.each([
    'xPoolNoAddressLeft',
    'xPoolFallingThresholdMet',
    'xBackupModuleOnline: A backup module has taken over for a failed one.',
    'xTrunkLocalUp: The trunk is down, but its local member is up.',
    'xClrLogErr: Failed to read the register.',
    'xSafeObject: A violation occurred.',
    'xThreshCallSetup',
    'xAtsTransferToSource2',
    'xEventUserSerious',
    'xHasConfigurationProblems',
    'xApOnBackupController',
  ])('%s only sounds harmless', (definition) => {
    expect(read(definition)[0]).toMatchObject({ role: 'problem', severity: expect.not.stringMatching('info') });
  });

  test('one recovery ends several problems', () => {
    expect(read('xHumidityHigh', 'xHumidityLow', 'xHumidityNormal')[2].ends).toEqual(['0', '1']);
  });

  test.each([
    ['xOnBattery', 'xReturnFromByPass'],
    ['xBatteryFault', 'xReturnFromBattery'],
    ['xStartFailure', 'xStopFailure'],
    ['xServerNotAvail', 'xServerDisabled'],
    ['xCertificateExpired', 'xRestoreSuccess'],
    ['xLowDnRateCrossing', 'xLowUpRateCrossing'],
    ['xSensor1Failed', 'xSensor2Ok'],
    ['xVoltageCritThresholdExceeded', 'xVoltageNonCritThresholdExceeded'],
    ['xOutletOnSenseFail', 'xOutletOffSenseFail'],
    ['unCorrectEccWarning', 'correctEccWarning'],
    ['xLossOfSync', 'xLossOfSyncFromFarEnd'],
    ['xOvercurrent', 'xOvercurrentPowerOff'],
    ['xErrFanStatusOn', 'xErrFanStatusOff'],
    ['xFreeMemAboveThreshold', 'xFreeMemBelowThreshold'],
    ['xTempAboveMax', 'xTempBelowMin'],
    ['xPortOperationalStatusDown', 'xPortOperationalStatusUnknown'],
    ['xPeerFailed', 'xPeerLeftEstablished'],
    ['xPortalConnectFailed', 'xPortalConnectStarted'],
    ['xCabinetSwitchedOn', 'xCabinetSwitchedOff'],
    ['xOutputOnWarning', 'xOutputOffWarning'],
    ['xTimeSyncFailure', 'xAlarmClearEnable'],
    ['xPortUnlocked', 'xPortLocked'],
    ['xRoleChangeToBackup', 'xRoleChangeToPrimary'],
    ['xDeRegisterSuccess', 'xRegisterSuccess'],
    ['xAdapterDiscovered', 'xAdapterRecovered'],
    ['xAccessDenied: An invalid code was entered.', 'xAccessGranted: A valid code was entered.'],
    ['xRxLevelErr: The level is too low.', 'xTxLevelRe: The level is back to normal.'],
  ])('%s is not ended by %s', (problem, other) => {
    expect(read(problem, other)[0].endedBy).toBeUndefined();
  });

  test.each([
    'xResourceNotEnoughAlarm',
    'xIndexUsedUp',
    'xSpywareFound',
    'xNewRoot',
    'xRequestRate: The rate exceeds a threshold.',
    'xConfigSync: The configuration is not in sync with its peer.',
    'xRingBackup: The ring has switched to its other path.',
    'xUpsTransferToBattery',
    'xDaemon: The system has stopped running.',
    'xDiskReturnedEccErrors',
    'xFailedToStartTheRecoveredVm',
    'xNonUrgentAlarm',
    'xAlarmNonClear',
    'xAlarmPresent',
    'xFrameLossNearEnd',
    'xLossOfClockRecovery: The clock has failed.',
    'xReturnAirTemperature',
    'xRouteStuckInActive',
    'xStackConfigDifferent',
    'xWhatever',
  ])('%s is no note', (definition) => {
    expect(read(definition)[0].role).toBe('problem');
  });

  test.each([
    ['xFanFailure', 'major', 'Fan failure'],
    ['xSmokeDetected', 'critical', 'Smoke detected'],
    ['xLoginFailure', 'warning', 'Login failure'],
    ['xPoEPwrNotAvail', 'major', 'PoE power not available'],
    ['xUserLogin', 'info', 'User login'],
    ['xOutputOn', 'info', 'Output on'],
    ['xDiskRemounted', 'info', 'Disk remounted'],
    ['xOutputBypassOn', 'minor', 'Output bypass on'],
  ])('%s is %s: %s', (name, severity, title) => {
    expect(read(name)).toMatchObject([{ severity, title }]);
  });

  test('is explained', () => {
    expect(Object.fromEntries(explainReading(mibs, mibs.find('bcnOutletOverload')[0]))).toMatchObject({
      reading: 'problem: another trap ends it',
      key: 'bcnArgsInteger',
      'ended by': 'bcnOutletOverloadCleared',
    });
  });
});

test('suggested rules do what the reading does with states and notes', () => {
  const play = (rig) => {
    for (const state of ['normal', 'warning', 'down', 'normal']) rig.send(0, 'bcnSupplyStatusChange', supply(state));
    for (const bcnAlarmSeverity of ['sevMinor', 'sevCleared'])
      rig.send(0, 'bcnAlarmTrap', { bcnAlarmType: 1, bcnAlarmObject: 'a', bcnAlarmSeverity });
    return [
      told(rig.send(0, 'bcnConfigSaved')),
      rig.changes.map(({ alert }) => [alert.key, alert.routine, alert.about]),
    ];
  };
  const rules = suggestRules(mibs, 'BEACON-MIB', { expire: 3_600_000, expirePaired: 86_400_000 }, () => false);
  expect(play(new Rig(rules))).toEqual(play(new Rig()));
});

test('with the reading off, a trap is a warning with its values', () => {
  const rig = new Rig('', { settings: { automatic: { reading: false } } }).send(
    0,
    'bcnSupplyStatusChange',
    supply('normal'),
  );
  expect(told(rig)).toEqual([
    'warning: bcnSupplyStatusChange on 192.0.2.1 (bcnSupplyIndex=3): bcnSupplyDescr=PEM 3, bcnSupplyState=normal',
  ]);
});
