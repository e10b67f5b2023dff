import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { toFunctionSelector } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { signWave } from '../../src/main/desk/payouts/publish/wave.ts';
import { startListUpdates } from '../../src/main/desk/runner/list-updates.ts';
import { requireBatch } from '../../src/main/journal/queries/batches.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcError } from '../support/proxy.ts';
import { importList, sdnXml } from '../support/sdn.ts';
import { only, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();

const load = (text: string) => importList(desk.api, text);
const onBase = (recipient = newAddress()) => row({ recipient, chain: 'base' });
const screeningOf = async (payout = onBase()) =>
  (await desk.plan([payout])).batch!.review.screening!;

/** OFAC's service, which redirects to the file. */
async function serve(reply: () => { text: string; isCut?: boolean }): Promise<string[]> {
  const paths: string[] = [];
  const server = createServer(({ url }, response) => {
    paths.push(url!);
    if (url !== '/file') return void response.writeHead(302, { location: '/file' }).end();

    const { text, isCut } = reply();
    if (isCut) response.write(text.slice(0, -200), () => response.socket?.end());
    else response.end(text);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/SDN.XML`;
  desk.configure((config) => Object.assign(config, { screening: { url } }));
  return paths;
}

test('every beneficiary is screened, and a hit cannot be approved', async () => {
  const [listed, onTron, ours] = [newAddress(), newAddress(), newAddress()];
  await load(sdnXml([listed.toLowerCase(), tronAddressOf(onTron)]));
  await load(`${ours} Former supplier`);

  const lend = [{ do: 'lend', market: 'aave', amount: 'all' }];
  const text = JSON.stringify([
    row({ recipient: listed }),
    row({ recipient: onTron }),
    row({ recipient: ours }),
    { ...row(), actions: [{ do: 'transfer', to: listed, amount: 'all' }] },
    { ...row(), actions: lend, fallback: listed },
    { ...row(), actions: [{ do: 'approve', spender: listed, amount: 'all' }] },
    row(),
  ]).replaceAll('},{"recipient', '},\n{"recipient');
  const { errors, batch } = await desk.api.batches.plan({ name: 'payouts.json', text });

  const hits = errors.filter(({ code }) => code === 'listed_recipient');
  expect(hits.map(({ line, column }) => `${line} ${column}`)).toEqual([
    '1 recipient',
    '2 recipient',
    '3 recipient',
    '4 actions',
    '5 actions',
    '6 actions',
  ]);
  expect(hits[1]!.message).toContain(`as ${tronAddressOf(onTron)}`);
  expect(batch!.review.screening!.state).toBe('listed');
  await expect(
    desk.api.batches.approve({ batch: batch!.id, digest: batch!.review.digest }),
  ).rejects.toThrow(/OFAC's list/);

  await expect(
    desk.api.payees.save({ name: 'Zoe', addresses: [{ address: listed }] }),
  ).rejects.toThrow(/OFAC's list/);
  const imported = await desk.api.contacts.import({
    text: `address,name\n${ours},Old`,
    save: true,
  });
  expect(codesOf(imported.errors)).toEqual(['listed_recipient']);
});

test('a list that another process loads stops an approval, a wave, and signatures already made', async () => {
  const file = [onBase(), onBase(), onBase()];
  const other = desk.twin();

  const { batch } = await desk.plan([file[0]!]);
  await importList(other, file[0]!.recipient);
  await expect(
    desk.api.batches.approve({ batch: batch!.id, digest: batch!.review.digest }),
  ).rejects.toThrow(/own list.*Nothing was signed/);

  const approved = await desk.approve(await desk.plan([file[1]!]));
  await importList(other, file[1]!.recipient);
  await desk.poll(approved);

  // This list arrives after the wave's last check, just before its write.
  const late = await desk.approve(await desk.plan([file[2]!]));
  const opened = await desk.home.open();
  const transact: typeof opened.journal.transact = async (work) => {
    await importList(other, file[2]!.recipient);
    return opened.journal.transact(work);
  };
  await signWave(
    { ...opened, journal: { ...opened.journal, transact } },
    await requireBatch(opened.journal.db, late[0]!.batch),
  );

  for (const [transfer] of [approved, late]) {
    expect(await desk.api.batches.get({ batch: transfer!.batch })).toMatchObject({
      approval: 'draft',
      review: { errors: [{ code: 'listed_recipient' }], screening: { state: 'listed' } },
    });
  }
  await desk.api.sync({});
  expect([await desk.nonce(), await desk.received(file)]).toEqual([0, [0n, 0n, 0n]]);
});

test('a missing, old or shrunken list is unchecked with no warning, and a policy can refuse that', async () => {
  const listed = [newAddress(), newAddress()];
  const payout = onBase();
  const bare = await desk.plan([payout]);
  expect(bare.batch!.review.screening).toEqual({
    state: 'unchecked',
    reason: "OFAC's list is not loaded.",
    lists: [],
  });

  await load(sdnXml(listed, { daysOld: 15 }));
  expect(await screeningOf()).toMatchObject({
    state: 'unchecked',
    reason: "OFAC's list is 15 days old.",
  });
  await load(sdnXml(listed, { daysOld: 14 }));
  const current = await desk.plan([onBase()]);
  expect(current.batch!.review.screening!.state).toBe('clear');
  expect(codesOf(current.warnings)).toEqual(codesOf(bare.warnings));
  await expect(load(sdnXml(listed, { daysOld: 20 }))).rejects.toThrow(/loaded already/);
  await expect(load(sdnXml(listed, { daysOld: -3 }))).rejects.toThrow(/has not come/);

  const { digest } = await load(sdnXml(listed.slice(1)));
  expect((await screeningOf()).reason).toMatch(/has shrunk/);
  expect((await screeningOf(onBase(listed[0]))).state).toBe('listed');

  desk.configure(({ accounts }) =>
    Object.assign(accounts[desk.role], { policy: { requireScreening: true } }),
  );
  expect((await desk.plan([onBase()])).errors).toMatchObject([
    { code: 'policy', message: expect.stringContaining('requireScreening') },
  ]);

  expect((await desk.command('screening', 'prune', 'ofac', '--yes', '--json')).json).toMatchObject({
    addresses: 1,
    doubt: null,
  });
  const freed = { ...onBase(listed[0]), amount: '7' };
  await desk.pay([freed]);
  expect(await desk.received([freed])).toEqual([usdc('7')]);

  const entries = (await desk.api.audit.list({})).filter(({ detail }) =>
    detail?.includes(digest.slice(0, 12)),
  );
  expect(entries.slice(0, 3).map(({ act, detail }) => `${act} ${detail!.split(': ')[1]}`)).toEqual([
    'screened clear',
    'screened clear',
    'planned clear',
  ]);

  expect((await desk.api.audit.verify({})).faults).toEqual([]);
  await (await desk.home.open()).journal.db.deleteFrom('listed_addresses').execute();
  expect((await desk.api.audit.verify({})).faults).toEqual([
    expect.stringContaining('listed_addresses'),
  ]);
});

test('a download that is cut short keeps every hit, and updates run only if asked for', async () => {
  const [first, second] = [newAddress(), newAddress()];
  let reply: { text: string; isCut?: boolean } = { text: sdnXml([first]) };
  const paths = await serve(() => reply);
  expect((await desk.command('screening', 'update', '--json')).json).toMatchObject({
    addresses: 1,
  });

  reply = { text: sdnXml([second]), isCut: true };
  await expect(desk.api.screening.update()).rejects.toThrow(/cut short/);
  expect((await screeningOf()).reason).toMatch(/not whole/);
  expect((await screeningOf(onBase(first))).state).toBe('listed');

  reply = { text: first };
  await expect(desk.api.screening.update()).rejects.toThrow(/not OFAC's/);

  reply = { text: sdnXml([first, second]) };
  paths.length = 0;
  const updates = startListUpdates(
    () => desk.home.open(),
    () => {},
  );
  updates.wake();
  onTestFinished(updates.stop);
  expect((await screeningOf()).state).toBe('unchecked');
  expect(paths).toEqual([]);

  await desk.api.settings.change({ kind: 'screening', maxAgeDays: 14, autoUpdate: true });
  updates.wake();
  await expect.poll(async () => (await desk.api.screening.status()).unchecked).toBeNull();

  const path = join(desk.folder, 'ours.txt');
  writeFileSync(path, newAddress());
  expect((await desk.command('screening', 'import', path, '--json')).json).toMatchObject({
    list: 'own',
    addresses: 1,
  });
});

test("USDC's blacklist covers a fallback, and a failed look-up is unchecked and signs nothing", async () => {
  await load(sdnXml([newAddress()]));
  const fallback = newAddress();
  await desk.practice.block('arbitrum', fallback);
  const text = JSON.stringify([
    { ...row(), actions: [{ do: 'lend', market: 'aave', amount: 'all' }], fallback },
  ]);
  expect(codesOf((await desk.api.batches.plan({ name: 'a.json', text })).errors)).toEqual([
    'frozen_recipient',
  ]);

  const selector = toFunctionSelector('isBlacklisted(address)').slice(2);
  await desk.proxyNode('base', (request, forward) =>
    JSON.stringify(request).includes(selector)
      ? rpcError(request, 'internal error', -32603)
      : forward(),
  );
  const planned = await desk.plan([onBase()]);
  expect(planned.batch!.review.screening).toMatchObject({
    state: 'unchecked',
    reason: expect.stringContaining('USDC on base'),
  });
  await desk.poll(await desk.approve(planned));
  expect(await desk.nonce()).toBe(0);
});

test('no refund or remedy pays a stranger who is listed', async () => {
  await desk.practice.controls.setSolver('off');
  const [ours] = await desk.pay([row()], 'in_flight');
  const theirs = await only(desk, (await strangersIntent(desk)).tx);
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until([ours!, theirs], 'refundable');

  const request = { id: ours!.id, step: 'refund-to', to: newAddress() } as const;
  const { digest } = await desk.api.remedies.preview(request);
  await load([request.to, theirs.account, ours!.recipient].join('\n'));
  await expect(desk.api.remedies.take({ ...request, digest, reason: 'Asked' })).rejects.toThrow(
    /own list/,
  );

  const { refusals } = await desk.api.refunds.send({ ids: [ours!.id, theirs.id] });
  expect(refusals).toEqual([{ transfer: theirs.id, reason: expect.stringContaining('own list') }]);
  await desk.until([ours!], 'refunded');
});

test.each([
  ['no node has accepted', true],
  ['waits in a mempool', false],
])('a payment that %s is cancelled once its beneficiary is listed', async (_, isRefused) => {
  const [listed, later] = [onBase(), onBase()];
  const client = desk.practice.client('base');
  const refuse = onMethod('eth_sendRawTransaction', (request) =>
    rpcError(request, 'txpool is full'),
  );
  const node = await desk.proxyNode('base', isRefused ? refuse : undefined);
  await client.setAutomine(false);
  const sent = await desk.send([listed]);
  expect(sent).toMatchObject([{ status: 'sending' }]);

  await load(listed.recipient);
  node.meddle = undefined;
  const { troubles } = await desk.api.sync({});
  await client.setAutomine(true);
  await client.mine({ blocks: 1 });

  await desk.pay([later]);
  expect(await desk.received([listed, later])).toEqual([0n, usdc('100')]);
  expect(troubles).toEqual([expect.stringMatching(/own list.*being cancelled/)]);
  await desk.until(sent, 'failed');
});
