import { readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { encodeFunctionData, erc20Abi } from 'viem';
import { beforeEach, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';

const desk = deskForEachTest();

const AUTHOR = userInfo().username;
const APPROVERS = ['finance', 'legal', 'audit', AUTHOR];

beforeEach(() => {
  const approvers = Object.fromEntries(APPROVERS.map((name) => [name, addressOf(name)]));
  desk.configure(({ accounts }) => {
    accounts[desk.role].policy = { approvals: { above: '1000', required: 2, approvers } };
  });
});

/** A desk that has the approvers' keys, and knows no chain and no batch. */
function otherDesk() {
  const other = desk.newHome();
  const accounts = [...APPROVERS, 'stranger'].map((name) => [
    name,
    { address: addressOf(name), signer: { kind: 'practice' } },
  ]);
  writeFileSync(
    join(other.path, 'config.json'),
    JSON.stringify({ network: 'practice', accounts: Object.fromEntries(accounts) }),
  );
  return other;
}

async function signed(request: object, ...names: string[]): Promise<{ text: string }> {
  const { api } = otherDesk();
  let text = JSON.stringify(request);
  for (const account of names) text = JSON.stringify(await api.approvals.sign({ text, account }));
  return { text };
}

async function large() {
  const planned = await desk.plan([row({ amount: '600' }), row({ amount: '600' })]);
  const batch = planned.batch!.id;
  return { planned, batch, request: await desk.api.approvals.request({ batch }) };
}

test('a batch above the threshold waits for two approvers, who sign a file on another desk', async () => {
  await desk.pay([row({ amount: '1000', chain: 'base' })]);

  const file = [row({ amount: '1000.000001', chain: 'base' })];
  const { batch, warnings } = await desk.plan(file);
  expect(codesOf(warnings)).toContain('needs_approval');

  const path = join(desk.folder, 'request.json');
  expect((await desk.command('approvals', 'request', batch!.id, path)).status).toBe(0);
  const { stderr } = await runCli(
    otherDesk().path,
    'approvals',
    'sign',
    path,
    '--account',
    'finance',
    '--yes',
  );
  expect(stderr).toContain(`1,000.000001 USDC to ${file[0]!.recipient} on base`);
  expect(stderr).toContain('The account "finance" signs.');

  expect((await desk.command('approvals', 'add', path, '--json')).json).toMatchObject({
    given: ['finance'],
    wanted: ['legal', 'audit'],
  });
  const early = await desk.command('publish', batch!.id, '--yes');
  expect([early.status, early.stderr]).toEqual([
    2,
    expect.stringContaining('has 1 of the 2 approvals'),
  ]);

  await desk.api.approvals.add(await signed(JSON.parse(readFileSync(path, 'utf8')), 'legal'));
  const sent = await desk.command('publish', batch!.id, '--yes', '--wait');
  expect([sent.status, sent.stderr]).toEqual([0, expect.not.stringContaining('2 approvals')]);
  expect(await desk.received(file)).toEqual([usdc('1000.000001')]);
});

test('a batch that is paused between waves goes on under the approvals that it had', async () => {
  const file = [
    ...rows(250, { chain: 'base', amount: '1' }),
    row({ chain: 'base', amount: '1001' }),
  ];
  const planned = await desk.plan(file);
  const batch = planned.batch!.id;
  const request = await desk.api.approvals.request({ batch });
  await desk.api.approvals.add(await signed(request, 'finance', 'legal'));

  await desk.approve(planned);
  await desk.api.sync({});
  expect((await desk.api.batches.pause({ batch })).counts.planned).toBe(1);

  expect((await desk.command('pay', desk.file(file), '--yes', '--wait')).status).toBe(0);
  expect(await desk.received(file.slice(-1))).toEqual([usdc('1001')]);
});

test('its author, a stranger, one approver twice, and an edited file do not count', async () => {
  const { planned, request } = await large();
  const add = async (given: object, ...names: string[]) =>
    desk.api.approvals.add(await signed(given, ...names));

  await expect(add(request, AUTHOR)).rejects.toThrow(/planned this batch/);
  await expect(add(request, 'stranger')).rejects.toThrow(/not from an approver/);
  const edited = {
    ...request,
    message: { ...request.message, transfers: request.message.transfers.slice(1) },
  };
  await expect(add(edited, 'finance', 'legal')).rejects.toThrow(/was edited/);

  expect((await add(request, 'stranger', AUTHOR, 'finance')).given).toEqual(['finance']);
  expect((await add(request, 'finance', 'finance')).given).toEqual(['finance']);
  await expect(desk.approve(planned)).rejects.toThrow(/has 1 of the 2/);
});

test('a change to the plan voids its approvals', async () => {
  const { batch, request } = await large();
  const file = await signed(request, 'finance', 'legal');
  await desk.api.approvals.add(file);

  desk.configure(({ rails }) => {
    rails.eco.rewardBps = 40;
  });
  await expect(desk.approve(await desk.api.batches.replan({ batch }))).rejects.toThrow(
    /has 0 of the 2/,
  );
  await expect(desk.api.approvals.add(file)).rejects.toThrow(/has changed since this request/);
});

test('an approver who is removed before the signature no longer counts', async () => {
  const { planned, request } = await large();
  await desk.api.approvals.add(await signed(request, 'finance', 'legal'));
  const transfers = await desk.approve(planned);

  desk.configure(({ accounts }) => delete accounts[desk.role].policy.approvals.approvers.legal);
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'planned' }, { status: 'planned' }]);
  expect(await desk.nonce()).toBe(0);
});

test('a token added in Settings is not at par, and the account is not its own approver', async () => {
  const { address } = desk.practice.config.chains.arbitrum!.markets.weth!;
  await desk.api.settings.change({ kind: 'add-token', chain: 'arbitrum', token: 'WETH', address });
  const { warnings } = await desk.plan([
    row({ token: 'WETH', amount: '1', from_chain: 'arbitrum' }),
  ]);
  expect(codesOf(warnings)).toContain('needs_approval');

  desk.configure(({ accounts }) => {
    accounts[desk.role].policy.approvals.approvers.legal = desk.account;
  });
  await expect(desk.plan([row()])).rejects.toThrow(/its own approver/);
  desk.configure(({ accounts }) => delete accounts[desk.role].policy);
});

test("the review and the check-up warn of an approver whose name is no system user's", async () => {
  desk.configure(({ accounts }) => {
    const approvers = {
      [AUTHOR]: addressOf(AUTHOR),
      'ann@elsewhere': addressOf('ann'),
      'no-such-user': addressOf('bob'),
    };
    accounts[desk.role].policy.approvals.approvers = approvers;
  });
  const warning = 'No system user of this computer is named "no-such-user".';

  expect(JSON.stringify((await large()).planned.warnings)).toContain(
    JSON.stringify(warning).slice(1, -1),
  );
  expect((await desk.command('doctor')).stdout).toContain(warning);
});

test('a request shows every byte of a call', async () => {
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'approve',
    args: [addressOf('stranger'), 1n],
  });
  const transfers = [
    {
      ...row({ amount: '2000' }),
      actions: [{ do: 'call', target: desk.practice.token('arbitrum', 'USDC'), data }],
    },
  ];
  const { batch } = await desk.api.batches.plan({
    name: 'call.json',
    text: JSON.stringify({ transfers }),
    options: {},
  });

  const { message } = await desk.api.approvals.request({ batch: batch!.id });
  expect(message.transfers[0]).toContain(data);
});
