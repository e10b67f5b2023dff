// The built `waybill server`, with money.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { AFTER_SIGTERM, startCli } from '../support/cli.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { csv, row } from '../support/files.ts';
import { clientOf } from '../support/server.ts';

const desk = deskForEachTest();

test('a server pays what an operator published, under its own name, and stops cleanly', async () => {
  const child = startCli(desk.folder, ['server', '--port', '0', '--json']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const { url } = JSON.parse((await once(createInterface(child.stdout), 'line'))[0]);

  async function join(name: string, role: string) {
    await desk.command('users', 'add', name, '--role', role);
    const { token } = (await desk.command('tokens', 'create', role, '--user', name, '--json')).json;
    return clientOf(url, { authorization: `Bearer ${token}` });
  }
  const [olga, sam] = [await join('Olga', 'operator'), await join('Sam', 'support')];

  const rows = [row({ chain: 'base', amount: '12', reference: 'INV-7' })];
  const { batch } = await olga.batches.plan({ name: 'payouts.csv', text: csv(rows) });
  await olga.batches.approve({ batch: batch!.id, digest: batch!.review.digest });
  await expect
    .poll(async () => (await sam.transfers.get({ id: 'INV-7' })).status)
    .toBe('delivered');
  expect(await desk.received(rows)).toEqual([usdc('12')]);
  expect((await sam.support.investigate({ text: 'INV-7' })).transfers).toHaveLength(1);

  const { db } = (await desk.home.open()).journal;
  const actors = (await db.selectFrom('events').select('actor').execute()).map(
    ({ actor }) => actor,
  );
  expect(actors).toContain('Olga (token operator)');
  expect(actors).toContainEqual(expect.stringMatching(/^Waybill \(server on /));

  await olga.events();
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual(AFTER_SIGTERM);
});
