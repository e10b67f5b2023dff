// What befalls the servers and their database. Each strike ends with everything running again.
import { setTimeout as sleep } from 'node:timers/promises';
import { TRACKING } from '../../../src/main/desk/runner/share.ts';
import { dice } from '../../support/dice.ts';
import type { Moment } from '../doom.ts';
import type { Faults } from '../faults.ts';
import type { Database } from './database.ts';
import type { Count } from './rules.ts';
import type { Server } from './servers.ts';

export type Strike = 'server' | 'database' | 'freeze' | 'freeze and database';

type Site = {
  account: string;
  servers: Server[];
  database: Database;
  faults: Faults;
  count: Count;
  breaches: string[];
};

/** If its moment has not come by then, a strike falls anyway. */
const WITHIN_MS = 6_000;

/** A server that is frozen in a write keeps the write lock for two minutes. */
const TAKE_OVER_MS = 150_000;

export async function strike(site: Site, kind: Strike, seed: string): Promise<void> {
  const { servers, database, faults, count, breaches } = site;
  const roll = dice(seed);
  const sending = `sending ${site.account}`;
  const anyServer = servers[roll() % servers.length]!;
  const holderOf = (lease: string) => {
    const holder = database.holderOf(lease);
    return servers.find(({ name }) => name === holder);
  };

  /** Acts while a request of that kind is on its way, and says whether one came. */
  async function at(fatal: Moment, after: number, act: (came: boolean) => boolean) {
    const { promise, resolve } = Promise.withResolvers<boolean>();
    let [left, isOver] = [after, false];

    function fall(came: boolean): boolean {
      if (isOver) return false;
      isOver = true;
      resolve(came);
      return act(came);
    }
    faults.begin(seed, {
      isDue: (moment) => moment === fatal && left-- === 0,
      strike: () => fall(true),
    });
    await Promise.race([promise, sleep(WITHIN_MS)]);
    fall(false);
    return promise;
  }

  async function killServer(): Promise<void> {
    const isAtSend = roll() < 60;
    await at(isAtSend ? 'send' : 'request', roll() % (isAtSend ? 4 : 100), (came) => {
      const sender = isAtSend && came ? holderOf(sending) : undefined;
      const victim = sender ?? anyServer;
      victim.signal('SIGKILL');
      count('server kills');
      count(`server kills: ${victim.name}`);
      if (sender) count('server kills at its own send');
      return sender !== undefined;
    });
  }

  async function killDatabase(isAtSend: boolean): Promise<void> {
    if (isAtSend) {
      const came = await at('send', roll() % 4, () => {
        database.kill();
        return false;
      });
      if (came) count('PostgreSQL kills at a send');
    } else {
      await sleep(10 * roll());
      const writer = await database.nextWriter(WITHIN_MS);
      database.kill(writer);
      if (writer) count('PostgreSQL kills in a write');
    }
    count('PostgreSQL kills');
    await sleep(5 * roll());
    await database.recover();
  }

  async function freeze(): Promise<void> {
    let [frozen, lease] = [anyServer, TRACKING];
    const isAtSend = roll() < 50;
    await at(isAtSend ? 'send' : 'request', isAtSend ? 0 : roll(), () => {
      if (holderOf(sending)) lease = sending;
      frozen = holderOf(lease) ?? anyServer;
      frozen.signal('SIGSTOP');
      return false;
    });
    const wasHolder = holderOf(lease) === frozen;
    if (kind === 'freeze and database') await killDatabase(false);

    const isLeft = () =>
      holderOf(lease) === frozen || [frozen, undefined].includes(holderOf(TRACKING));
    const end = Date.now() + TAKE_OVER_MS;
    while (isLeft() && Date.now() < end) await sleep(1_000);
    if (isLeft()) breaches.push(`Nobody took over from ${frozen.name} while it was frozen.`);
    else if (wasHolder) count('freezes past the lease');

    // It wakes with what it had decided, once the other has had time to do the same work.
    await at('send', 1 + (roll() % 3), () => {
      frozen.signal('SIGCONT');
      return false;
    });
  }

  if (kind === 'server') await killServer();
  else if (kind === 'database') await killDatabase(roll() < 25);
  else await freeze();
  await Promise.all(servers.map((server) => server.start()));
}
