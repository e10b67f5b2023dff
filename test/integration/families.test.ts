// What every family of chains must do, through its adapter, its outbox and its finder.
import { formatUnits, parseUnits } from 'viem';
import { describe, expect, test } from 'vitest';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { FAMILIES, FAMILY_NAMES } from '../../src/shared/families/registry.ts';
import { codesOf, STOCK, usdc } from '../support/desk.ts';
import { EXPIRING, withExpiringChains } from '../support/expiring-desk.ts';
import { csv, row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type Meddler, SILENCE, type TestProxy } from '../support/proxy.ts';
import { newTonAddress, tonDeskForEachTest } from '../support/ton-desk.ts';

type Profile = {
  chain: string;
  /** A token of six decimals, of which the account has `STOCK`. */
  token: string;
  account(): string;
  newAddress(): string;
  /** Read from the chain, and not through the desk. */
  balance(holder: string): Promise<bigint>;
  /** The native coin's symbol, and a holder's balance of it on the chain. */
  coin: string;
  coinBalance(holder: string): Promise<bigint>;
  proxy(meddle?: Meddler): Promise<TestProxy>;
  /** Whether a request to the node carries signed bytes. */
  isBroadcast(request: any, path: string): boolean;
};

const desk = withExpiringChains(tonDeskForEachTest(['eco', ...EXPIRING]));

const expiring = (family: ExpiringFamily, token: string, coin: string): Profile => ({
  chain: family,
  token,
  coin,
  coinBalance: (holder) =>
    family === 'tron' ? desk.tron.trx(holder) : desk.solana.lamports(holder),
  account: () => desk[family].account,
  newAddress: () => desk[family].newAddress(),
  balance: (holder) => desk[family].balance(holder),
  proxy: (meddle) => desk[family].proxy(meddle),
  isBroadcast: (request, path) => desk[family].isBroadcast(request, path),
});

const PROFILES: Record<string, Profile> = {
  evm: {
    chain: 'base',
    token: 'USDC',
    coin: 'ETH',
    coinBalance: (address: any) => desk.practice.client('base').getBalance({ address }),
    account: () => desk.account,
    newAddress,
    balance: (holder: any) => desk.practice.balance('base', 'USDC', holder),
    proxy: (meddle) => desk.proxyNode('base', meddle),
    isBroadcast: ({ method }) => method === 'eth_sendRawTransaction',
  },
  ton: {
    chain: 'ton',
    token: 'USDT',
    coin: 'TON',
    coinBalance: (holder) => desk.ton.tonBalance(holder),
    account: () => desk.wallet(),
    newAddress: newTonAddress,
    balance: (holder) => desk.ton.jettonBalance(holder),
    proxy: (meddle) => desk.proxyTon(meddle),
    isBroadcast: ({ method }) => method === 'sendBoc',
  },
  tron: expiring('tron', 'USDT', 'TRX'),
  solana: expiring('solana', 'USDC', 'SOL'),
};

describe.each(FAMILY_NAMES)('%s', (family) => {
  const { chain, token, account, newAddress, balance, proxy, isBroadcast, coin, coinBalance } =
    PROFILES[family]!;
  const payment = (changes: Record<string, string> = {}) =>
    row({ recipient: newAddress(), token, chain, from_chain: chain, ...changes });

  test('its balances, tokens and nodes are read, and a plan that they contradict is refused', async () => {
    const held = (await desk.api.overview.balances()).find((each) => each.chain === chain);
    expect(held).toMatchObject({
      address: account(),
      tokens: expect.arrayContaining([{ token, decimals: 6, amount: await balance(account()) }]),
      gas: { decimals: FAMILIES[family].nativeCoin.decimals, low: false },
    });

    const { chain: snapshot, adapter } = await (await desk.home.open()).chains
      .views()
      .open({ chain });
    const address = snapshot.config.tokens[token]!.address;
    expect(await adapter.decimals(snapshot, [address, newAddress()])).toEqual([6, null]);
    // A mint on Solana has no symbol.
    expect(await adapter.symbol(snapshot, address)).toBe(family === 'solana' ? null : token);

    const health = (await desk.api.settings.health()).find((each) => each.chain === chain);
    expect(health!.nodes).toMatchObject([{ block: expect.any(Number), behind: false }]);

    const tooMuch = await desk.plan([payment({ amount: `${STOCK}.000001` })]);
    expect(codesOf(tooMuch.errors)).toEqual(['shortfall']);

    desk.configure(({ chains }) => {
      chains[chain].tokens[token].decimals = 5;
    });
    expect(codesOf((await desk.plan([payment()])).errors)).toEqual(['bad_config']);
  });

  test('a payment is journalled first, and paid once though the node is lost while it is sent', async () => {
    const file = [payment({ amount: '12.000001', reference: 'INV-1' })];
    const statuses: string[] = [];
    const node = await proxy(async (request, forward, path) => {
      if (!isBroadcast(request, path)) return forward();
      statuses.push((await desk.twin().transfers.list({})).transfers[0]!.status);
      return SILENCE;
    });

    const sent = await desk.send(file);
    expect([...new Set(statuses)]).toEqual(['sending']);
    expect(await balance(file[0]!.recipient)).toBe(0n);

    node.meddle = () => SILENCE;
    expect(await desk.poll(sent)).toMatchObject([{ status: 'sending', stale: true }]);

    node.meddle = undefined;
    await desk.until(sent, 'delivered');
    const broadcasts = node.requests.filter((each, index) =>
      isBroadcast(each, node.heads[index]!.path),
    );
    expect(new Set(broadcasts.map((each) => JSON.stringify(each.params ?? each))).size).toBe(1);

    const again = await desk.plan(file);
    expect(again.transfers.map(({ id }) => id)).toEqual([sent[0]!.id]);
    await desk.api.sync({});
    expect(await balance(file[0]!.recipient)).toBe(usdc('12.000001'));
    expect(await balance(account())).toBe(usdc(STOCK) - usdc('12.000001'));
  });

  test('another home finds a payment by its id, and pays nothing until it has recovered it', async () => {
    const file = [payment({ amount: '7' })];
    const [paid] = await desk.pay(file);
    const same = { recipient: paid!.recipient, amount: usdc('7'), status: 'delivered' };

    const text = FAMILIES[family].showTxId(paid!.originTx!);
    expect((await desk.newHome().api.support.investigate({ text })).transfers).toMatchObject([
      same,
    ]);

    const { api } = desk.newHome();
    const plan = (rows: typeof file) =>
      api.batches.plan({ name: 'payouts.csv', text: csv(rows), options: {} });
    expect(codesOf((await plan([payment()])).errors)).toEqual(['journal_behind']);

    const recovered = await api.history.recover({ address: account() });
    expect(recovered.find((each) => each.chain === chain)).toMatchObject({
      found: 1,
      behind: null,
    });
    expect((await plan([payment()])).errors).toEqual([]);
    expect(await plan(file)).toMatchObject({ transfers: [], errors: [{ code: 'repeat' }] });
  });

  test('the native coin is paid once, though the reply is lost and another home has the file', async () => {
    const { decimals } = FAMILIES[family].nativeCoin;
    const [amount, before] = [parseUnits('1.5', decimals), await coinBalance(account())];
    const file = [row({ recipient: newAddress(), amount: '1.5', token: coin, chain })];

    // The amount alone is covered, but not with its gas.
    const all = await desk.plan([{ ...file[0]!, amount: formatUnits(before, decimals) }]);
    expect(codesOf(all.errors)).toEqual(['shortfall']);

    const node = await proxy(async (request, forward, path) => {
      const reply = await forward();
      return isBroadcast(request, path) ? SILENCE : reply;
    });
    const sent = await desk.send(file);
    node.meddle = undefined;
    const [paid] = await desk.until(sent, 'delivered');
    expect((await desk.plan(file)).transfers.map(({ id }) => id)).toEqual([paid!.id]);

    const [entry] = (await desk.api.books.export({ batch: paid!.batch })).entries;
    expect(entry).toMatchObject({ token: coin, left: amount, delivered: amount, fees: 0n });
    if (family !== 'ton') expect(before - (await coinBalance(account()))).toBe(amount + entry!.gas);
    expect(await desk.api.books.reconcile({})).toMatchObject({ differences: [], troubles: [] });

    const text = FAMILIES[family].showTxId(paid!.originTx!);
    expect((await desk.newHome().api.support.investigate({ text })).transfers).toMatchObject([
      { recipient: paid!.recipient, token: coin, amount, status: 'delivered' },
    ]);

    const { api } = desk.newHome();
    const plan = () => api.batches.plan({ name: 'payouts.csv', text: csv(file), options: {} });
    expect(codesOf((await plan()).errors)).toEqual(['journal_behind']);

    const recovered = await api.history.recover({ address: account() });
    expect(recovered.find((each) => each.chain === chain)).toMatchObject({
      found: 1,
      behind: null,
    });
    expect(await plan()).toMatchObject({ transfers: [], errors: [{ code: 'repeat' }] });
    expect(await coinBalance(file[0]!.recipient)).toBe(amount);
  });
});
