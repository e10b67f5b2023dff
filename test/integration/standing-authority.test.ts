// What makes a rule with a standing authority leave its run to a person.
import { expect, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { addUser, removeUser, setRoles } from '../../src/main/team/users.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';

const desk = deskForEachTest();

const rule = async () => (await desk.api.automation.list())[0]!;
const payout = () => row({ chain: 'base' });

/** It is due each day, some hours before the time of day that it is now. */
function daily(hours: number) {
  return {
    name: 'Pay',
    cron: `0 ${(new Date().getUTCHours() + 24 - hours) % 24} * * *`,
    timeZone: 'UTC',
  };
}

function add(paid = payout(), api = desk.api) {
  return api.automation.addSchedule({
    ...daily(2),
    source: { name: 'pay.csv', text: csv([paid]) },
  });
}

async function authorise(api: Api = desk.api): Promise<void> {
  const { id } = await rule();
  const { digest } = await api.automation.authority.request({ id });
  await api.automation.authority.grant({ id, digest, cap: '1000', until: '2099-01-01' });
}

async function sendingOn(day: number): Promise<string> {
  await daysLater(desk.home, day).sync({});
  const { sending } = (await rule()).runs[0]!;
  return sending.state === 'left' ? `${sending.why}` : sending.state;
}

const settle = async () => desk.until((await desk.api.transfers.list({})).transfers, 'delivered');

test('a restored journal does not pay a run that it has forgotten', async () => {
  const paid = payout();
  await add(paid);
  await authorise();
  const { name } = await desk.api.backups.create();
  expect(await sendingOn(1)).toBe('sent');
  await settle();

  desk.skipAudit('The restored journal lacks a payment.');
  await desk.api.backups.restore({ name });
  expect((await desk.command('acknowledge', '--yes')).status).toBe(0);

  expect(await sendingOn(1)).toContain('restored from a backup');
  expect(await desk.received([paid])).toEqual([usdc('100')]);
  await authorise();
  expect((await rule()).authority!.lapsed).toBeNull();
});

test('a file that somebody has paid by hand is not paid again by its schedule', async () => {
  const paid = payout();
  await add(paid);
  await authorise();
  await desk.pay([paid]);

  expect(await sendingOn(1)).toContain('The same was paid lately');
  expect(await desk.received([paid])).toEqual([usdc('100')]);
});

test('the first run after a change of timing waits, and the next does not', async () => {
  await add();
  await authorise();
  expect(await sendingOn(1)).toBe('sent');
  await settle();

  const change = { ...daily(3), source: {}, replace: true };
  await daysLater(desk.home, 1).automation.addSchedule(change);
  await authorise();
  expect(await sendingOn(2)).toContain('timing changed');
  await desk.api.batches.discard({ batch: (await rule()).runs[0]!.batch.id });
  expect(await sendingOn(3)).toBe('sent');
});

test('an authority follows who is in the team', async () => {
  const lapsed = async () => (await rule()).authority!.lapsed;
  await add();
  await authorise();

  const { journal, now } = await desk.home.open();
  const team = { db: await desk.home.openTeam(), journal, now };
  async function person(name: string, role: 'operator' | 'approver'): Promise<Api> {
    const { user } = await addUser(team, { name, roles: [role] });
    const principal = { id: user.id, name, roles: [role], verifiedAt: new Date() };
    return daysLater(desk.home, 0, { ...principal, kind: 'person' });
  }
  const [olga, ada] = [await person('Olga', 'operator'), await person('Ada', 'approver')];
  expect(await lapsed()).toContain('the desk now has a team');

  await olga.automation.addSchedule({ ...daily(3), source: {}, replace: true });
  await authorise(ada);
  expect(await lapsed()).toBeNull();

  await removeUser(team, 'Olga');
  expect(await lapsed()).toContain('Olga wrote the schedule, and has been removed');
  await authorise(ada);
  expect(await lapsed()).toBeNull();

  await setRoles(team, 'Ada', ['viewer']);
  expect(await lapsed()).toContain('Ada is no longer an approver');
});
