import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { freePort } from '../../test/support/redis.ts';
import { until } from '../../test/support/wait.ts';
import type { Scenario } from './rig.ts';

const PASSWORD = 'correct-horse';
const PERSISTENT = ['port PORT', 'appendonly yes', 'appendfsync no'];

export const TOPOLOGIES: Record<string, Scenario> = {
  async 'two correlators over TLS with a password, one stopped and the other killed'(rig) {
    const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(rig.folder, name));
    const subject = ['-subj', '/CN=redis', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'ignore' },
    );
    const tls = ['port 0', 'tls-port PORT', `tls-cert-file ${cert}`, `tls-key-file ${key}`, 'tls-auth-clients no'];
    const { port } = await rig.redis([...tls, `requirepass ${PASSWORD}`, 'appendonly yes']);
    const redis = { url: `rediss://:${PASSWORD}@127.0.0.1:${port}`, tls: { ca: cert } };
    const [edge, first, second] = await Promise.all(
      ['listen,dispatch,deliver,api', 'correlate', 'correlate'].map((roles) =>
        rig.serve({ redis, partitions: 4 }, roles),
      ),
    );
    await rig.load(edge);
    const shares = async () => (await edge.api('/status')).members.map(({ stages }: { stages: string[] }) => stages);
    await until('each correlator to have two partitions', async () => {
      const held = (await shares()).map((stages: string[]) => stages.filter((name) => name.startsWith('traps')).length);
      return held.sort().join() === '0,2,2';
    });
    await first.stop();
    await rig.resumed();
    await first.start();
    await second.stop('SIGKILL');
    await rig.resumed();
  },

  async 'a Sentinel failover'(rig) {
    const master = await rig.redis([...PERSISTENT, 'repl-diskless-sync-delay 0']);
    const replica = await rig.redis([...PERSISTENT, `replicaof 127.0.0.1 ${master.port}`]);
    await until('the replica', async () =>
      String(await replica.command('info', 'replication')).includes('master_link_status:up'),
    );
    const watch = [`sentinel monitor main 127.0.0.1 ${master.port} 1`, 'sentinel down-after-milliseconds main 2000'];
    const sentinel = await rig.redis(['port PORT', ...watch], ['--sentinel']);
    await until('Sentinel to know the replica', async () =>
      JSON.stringify(await sentinel.command('sentinel', 'replicas', 'main')).includes('"master-link-status","ok"'),
    );
    await rig.load(await rig.serve({ redis: { sentinels: [`127.0.0.1:${sentinel.port}`], name: 'main' } }));
    await master.stop();
    await rig.resumed();
  },

  async 'a three-node Cluster, one node killed and restarted'(rig) {
    const nodes = [];
    for (const [first, last] of [
      [0, 5460],
      [5461, 10_922],
      [10_923, 16_383],
    ]) {
      const bus = await freePort();
      const node = await rig.redis([...PERSISTENT, 'cluster-enabled yes', `cluster-port ${bus}`]);
      await node.command('cluster', 'addslotsrange', first, last);
      await nodes[0]?.command('cluster', 'meet', '127.0.0.1', node.port, bus);
      nodes.push(node);
    }
    for (const node of nodes) {
      await until('the Cluster', async () =>
        String(await node.command('cluster', 'info')).includes('cluster_state:ok'),
      );
    }
    const cluster = nodes.map(({ port }) => `127.0.0.1:${port}`);
    await rig.load(await rig.serve({ redis: { cluster }, partitions: 6 }));
    for (const node of nodes) {
      const keys = (await node.command('keys', '*:records')) as string[];
      if (keys.length === 0) throw new Error(`the node on port ${node.port} holds no stage`);
    }
    await nodes[1].stop();
    await rig.hold();
    await nodes[1].start();
    await rig.resumed();
  },
};
