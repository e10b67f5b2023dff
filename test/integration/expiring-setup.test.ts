// What the desk has for every chain, on Tron and Solana: Settings, check-up, policy, names and books.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { expect, test } from 'vitest';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { typedDataOf } from '../../src/shared/approval.ts';
import { usdc } from '../support/desk.ts';
import { expiringDeskForEachTest } from '../support/expiring-desk.ts';
import { row } from '../support/files.ts';

const desk = expiringDeskForEachTest();

const MAINNET_USDT_MINT = 'Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB';

async function unpassed(): Promise<string[]> {
  const { checks } = await desk.api.home.checkUp();
  return checks.flatMap(({ state, subject, message }) =>
    state === 'passed' ? [] : `${state} ${subject.replace(desk.role, 'payer')}: ${message}`,
  );
}

test('Tron and its token are added from a screen, and then pay within the fee cap', async () => {
  const { change } = desk.api.settings;
  const { tron, solana } = desk;
  desk.configure(({ chains }) => delete chains.tron);

  const adding = { kind: 'add-chain', chain: 'tron', family: 'tron' } as const;
  await expect(change({ ...adding, url: solana.url })).rejects.toThrow(
    /not answer as a node of Tron/,
  );
  await change({ ...adding, url: tron.url });

  const token = { kind: 'add-token', chain: 'tron', token: 'USDT', address: tron.usdt } as const;
  await expect(change({ ...token, token: 'USDC' })).rejects.toThrow(/calls itself USDT/);
  await expect(change({ ...token, address: desk.account })).rejects.toThrow(/is in hex/);
  await expect(change({ ...token, address: tron.account })).rejects.toThrow(
    /not answer as a token/,
  );
  await change(token);

  const cap = { kind: 'tron-chain', chain: 'tron', explorer: null } as const;
  const { tronChains } = await change({ ...cap, maxFeeTrx: 1 });
  expect(tronChains).toMatchObject([
    { id: desk.practice.config.chains.tron!.id, maxFeeTrx: 1, tokens: [{ decimals: 6 }] },
  ]);
  expect((await desk.plan([tron.row()])).errors[0]!.message).toMatch(/maxFeeTrx/);

  await change({ ...cap, maxFeeTrx: 50 });
  const rows = [tron.row()];
  await desk.pay(rows);
  expect(await tron.received(rows)).toEqual([usdc('100')]);
});

test("a Solana mint takes a stablecoin's symbol only if it is known by it", async () => {
  const { change } = desk.api.settings;
  const { solana } = desk;
  desk.configure(({ chains }) => delete chains.solana);
  await change({ kind: 'add-chain', chain: 'solana', family: 'solana', url: solana.url });

  const { value } = await solana.rpc.getAccountInfo(solana.usdc, { encoding: 'base64' }).send();
  const mint = { owner: value!.owner, data: Buffer.from(value!.data[0], 'base64') };
  await solana.setAccount(MAINNET_USDT_MINT, mint);
  const unknown = (await solana.createToken2022Mint()).address;

  const add = (token: string, address: string) =>
    change({ kind: 'add-token', chain: 'solana', token, address });
  await expect(add('USDC', unknown)).rejects.toThrow(/cannot be added as USDC/);
  await expect(add('USDC', MAINNET_USDT_MINT)).rejects.toThrow(/calls itself USDT/);
  await add('USDT', MAINNET_USDT_MINT);
  await add('GOLD', unknown);

  const other = await desk.proxyFor(solana.url);
  await change({ kind: 'add-node', chain: 'solana', url: other.url });
  await expect(change({ kind: 'add-node', chain: 'solana', url: desk.tron.url })).rejects.toThrow();
  await change({ kind: 'solana-chain', chain: 'solana', explorer: null, maxPriorityFee: 7 });

  const saved = JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8')).chains.solana;
  expect(saved).toMatchObject({ rpc: [solana.url, other.url], maxPriorityFee: 7 });
  expect(saved.tokens).toEqual({
    USDT: { address: MAINNET_USDT_MINT, decimals: 6 },
    GOLD: { address: unknown, decimals: 6, kind: 'volatile' },
  });
});

test('the check-up finds wrong decimals, a missing service for logs, and a Tron account that was given away', async () => {
  const { tron, solana } = desk;
  expect(await unpassed()).toEqual([]);

  await tron.setOwnerPermission(tron.account, tron.newAddress());
  desk.configure(({ chains }) => {
    chains.solana.tokens.USDC.decimals = 9;
    chains.tron.jsonRpc = [solana.url];
  });
  expect(await unpassed()).toEqual([
    expect.stringMatching(/^failed tron logs: No JSON-RPC service/),
    expect.stringMatching(/^failed solana USDC: .* gives 9 decimals, but the token has 6/),
    expect.stringMatching(/^failed payer on tron: .* send it no money/),
  ]);
  expect((await desk.plan([tron.row()])).errors[0]!.message).toMatch(/last check-up failed/);
});

test('a home with no address on Tron or Solana pays without asking their nodes', async () => {
  let asked = 0;
  for (const side of [desk.tron, desk.solana]) await side.proxy(() => void asked++);
  desk.configure(({ accounts }) => {
    delete accounts[desk.role].tron;
    delete accounts[desk.role].solana;
  });

  await desk.pay([row({ chain: 'base' })]);
  await desk.api.overview.balances();
  await desk.api.network.clocks();
  await desk.api.books.reconcile({});
  expect(asked).toBe(0);

  await desk.api.settings.health();
  expect(asked).toBeGreaterThan(0);
});

test('policy and the address book tell base58 addresses apart by case, and one limit spans all chains', async () => {
  const { tron, solana } = desk;
  const [supplier, agency, banned] = [tron.newAddress(), solana.newAddress(), tron.newAddress()];
  const flip = (letter: string) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase());
  const twin = agency.replace(/(?<=^.{8,})[a-hA-H]/, flip);

  const book = `address,name\n${supplier},Supplier\n${agency},Agency\n`;
  await desk.api.contacts.import({ text: book, save: true });
  const { othersCsv, tonCsv, leftOut } = await desk.api.contacts.export();
  expect([othersCsv.split('\n').sort(), tonCsv, leftOut]).toEqual([
    book.split('\n').sort(),
    'address,name\n',
    2,
  ]);
  expect(await desk.api.contacts.check({ address: twin })).toContain(`like ${agency} (Agency)`);

  desk.configure(({ accounts }) => {
    const limits = ['USDC', 'USDT'].map((token) => ({ token, perDay: '150' }));
    accounts[desk.role].policy = { recipients: 'address-book', blocked: [banned], limits };
  });
  const refusals = async (...rows: Parameters<typeof desk.plan>[0]) =>
    (await desk.plan(rows)).errors.map(({ message }) => message).join(' ');
  expect(await refusals(tron.row({ recipient: banned }))).toContain('on the block list');
  expect(await refusals(solana.row({ recipient: twin }))).toContain('not in the address book');

  await desk.pay([tron.row({ recipient: 'Supplier' }), solana.row({ recipient: 'Agency' })]);
  expect([await tron.balance(supplier), await solana.balance(agency)]).toEqual([
    usdc('100'),
    usdc('100'),
  ]);
  const onBase = row({ chain: 'base' });
  await desk.api.contacts.save({ address: onBase.recipient, name: 'Auditor' });
  expect(await refusals(onBase)).toMatch(/24 hours to 200/);

  for (const [search, recipient] of [
    [agency, agency],
    [supplier.slice(-6), supplier],
  ])
    expect((await desk.api.transfers.list({ search })).transfers).toContainEqual(
      expect.objectContaining({ recipient }),
    );
});

test('the review names each part of the fees, and the books have what the chains took', async () => {
  const { tron, solana } = desk;
  const coins = () => Promise.all([tron.trx(tron.account), solana.lamports(solana.account)]);
  const before = await coins();

  const { stdout, stderr } = await desk.cli('plan', 'examples/tron-and-solana.csv');
  expect(stdout + stderr).toMatch(
    /Network fees, at most +[\d.]+ TRX[\s\S]*TRX +Energy: [\d,]+ units[\s\S]*TRX +Bandwidth/,
  );
  expect(stdout + stderr).toMatch(
    /SOL +Base fee of 2 transactions[\s\S]*SOL +Rent of 2 new token accounts/,
  );

  const paid = await desk.pay([tron.row(), solana.row()]);
  const { entries, csv } = await desk.api.books.export({ batch: paid[0]!.batch });
  const after = await coins();
  expect(entries).toMatchObject([
    { gasToken: 'TRX', gasDecimals: 6, gas: before[0] - after[0] },
    { gasToken: 'SOL', gasDecimals: 9, gas: before[1] - after[1] },
  ]);

  const [onTron, onSolana] = entries.map(({ deliveryTx }) => deliveryTx!);
  expect(await tron.ask('wallet/gettransactioninfobyid', { value: onTron })).toMatchObject({
    id: onTron,
  });
  const { value } = await solana.rpc.getSignatureStatuses([onSolana as never]).send();
  expect(value).toMatchObject([{ err: null }]);
  expect(csv).toContain(`,${onSolana},`);
});

test('a large batch on these chains waits for an approver, who is shown each address and memo', async () => {
  const { tron, solana } = desk;
  const approver = privateKeyToAccount(generatePrivateKey());
  desk.configure(({ accounts }) => {
    const approvers = { controller: approver.address };
    accounts[desk.role].policy = { approvals: { above: '150', required: 1, approvers } };
  });

  const rows = [tron.row(), solana.row({ comment: '104729' })] as const;
  const planned = await desk.plan([...rows]);
  await expect(desk.approve(planned)).rejects.toThrow(/approv/);

  const request = await desk.api.approvals.request({ batch: planned.batch!.id });
  expect(request.message.transfers).toEqual([
    expect.stringContaining(`100.00 USDT to ${rows[0].recipient} on tron`),
    expect.stringMatching(`to ${rows[1].recipient} on solana.*comment "104729"`),
  ]);

  const signatures = [await approver.signTypedData(typedDataOf(request.message))];
  await desk.api.approvals.add({ text: JSON.stringify({ ...request, signatures }) });
  await desk.until(await desk.approve(planned), 'delivered');
  expect([await tron.spent(), await solana.spent()]).toEqual([usdc('100'), usdc('100')]);
});

test('the review says how much TRX and SOL an account lacks', async () => {
  const { tron, solana } = desk;
  const poor = `poor ${desk.role}`;
  await Promise.all([tron.stock(poor, 500, 2), solana.stock(poor, 500, 0.001)]);
  desk.configure(({ accounts }) => {
    accounts[poor] = {
      address: privateKeyToAccount(practiceKey(poor)).address,
      tron: { address: tron.addressOf(poor) },
      solana: { address: solana.addressOf(poor) },
      signer: { kind: 'practice' },
    };
  });

  const { errors } = await desk.plan([tron.row(), solana.row()], { account: poor });
  expect(errors.flatMap(({ code, message }) => (code === 'shortfall' ? message : []))).toEqual([
    expect.stringMatching(/TRX for network fees on tron, and the account has 2.00 TRX/),
    expect.stringMatching(/SOL for network fees on solana.* a shortfall of 0.001\d+ SOL/),
  ]);
});
