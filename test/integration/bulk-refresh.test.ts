// The paths by which a refresh reads many transfers in one request, and what a reorg does to each.
import type { Hex } from 'viem';
import { afterEach, describe, expect, test } from 'vitest';
import {
  BLOCK_HISTORY,
  checkCanonical,
  rememberBlocks,
} from '../../src/main/chains/evm/canonical.ts';
import { refreshSending } from '../../src/main/desk/tracking/refresh.ts';
import { openTransactions } from '../../src/main/journal/queries/transactions.ts';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { createProvider } from '../support/provider.ts';
import { type Meddler, onMethod, rpcError, type TestProxy } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['eco', 'relay'] });

/** Practice chains have no EIP-2935 contract. This takes the same input, and returns its BLOCKHASH. */
const HISTORY_CODE = '0x5f35405f5260205ff3';

const setHistory = (bytecode: Hex) =>
  desk.practice.client('base').setCode({ address: BLOCK_HISTORY, bytecode });
afterEach(() => setHistory('0x'));

const refuseLogs = onMethod('eth_getLogs', (request) =>
  rpcError(request, 'Archive requests require a personal token'),
);

/** More than a refresh reads of an account's latest transactions. */
async function payInEightBlocks(): Promise<TransferView[]> {
  const transfers: TransferView[] = [];
  for (let count = 0; count < 8; count++)
    transfers.push(...(await desk.send([row({ chain: 'base', amount: '1' })])));
  return desk.until(transfers, 'delivered');
}

const blockOf = ({ stages }: TransferView): number => stages.at(-1)!.block!;

/** Leaves automining off, so that nothing is mined again until the test says so. */
async function dropFrom(chain: PracticeChain, block: number): Promise<void> {
  const client = desk.practice.client(chain);
  await client.setAutomine(false);
  const depth = Number(await client.getBlockNumber()) - block + 1;
  await client.request({ method: 'anvil_reorg', params: [depth, []] } as any);
}

async function placesNow() {
  const open = await openTransactions((await desk.home.open()).journal.db);
  return open.map(({ outcome }) => outcome!);
}

/** One check of every place, by a snapshot taken now. */
async function areCanonical(places: { block: number; blockHash: string }[]): Promise<boolean[]> {
  const chain = await (await desk.home.open()).chains.views()({ chain: 'base' });
  const isCanonical = await checkCanonical(chain, desk.account, places, rememberBlocks(chain));
  return Promise.all(places.map(isCanonical));
}

const headersRead = ({ requests }: TestProxy, blocks: number[]): number =>
  requests.filter(
    ({ method, params }) => method === 'eth_getBlockByNumber' && blocks.includes(Number(params[0])),
  ).length;

describe('the blocks of fundings', () => {
  test('are confirmed by state, else by logs, else by their headers, and become final', async () => {
    const node = await desk.proxyNode('base');
    const transfers = await payInEightBlocks();
    const [places, blocks] = [await placesNow(), transfers.map(blockOf)];
    await desk.practice.controls.advance(0);

    const nodes: [Hex, Meddler, number][] = [
      [HISTORY_CODE, refuseLogs, 0],
      ['0x', createProvider({ logRange: 10, stateBlocks: 128 }).meddle, 1],
      ['0x', refuseLogs, 8],
    ];
    for (const [code, meddle, headers] of nodes) {
      await setHistory(code);
      [node.meddle, node.requests.length] = [meddle, 0];
      expect(await areCanonical(places)).toEqual(Array(8).fill(true));
      expect(headersRead(node, blocks)).toBe(headers);
      expect(node.requests.length).toBeLessThan(headers + 12);
    }

    [node.meddle, node.requests.length] = [undefined, 0];
    expect(await desk.poll(transfers)).toMatchObject(Array(8).fill({ final: true, stale: false }));
    expect(headersRead(node, blocks)).toBeLessThanOrEqual(2);
  });

  test('are not confirmed after a reorg, even by a node that still serves their logs', async () => {
    const node = await desk.proxyNode('base');
    const client = desk.practice.client('base');
    const transfers = await payInEightBlocks();
    const old = await placesNow();

    let oldLogs: object | undefined;
    node.meddle = onMethod('eth_getLogs', async (request, forward) => {
      oldLogs ??= await forward();
      return { ...oldLogs, id: request.id };
    });
    expect(await areCanonical(old)).not.toContain(false);
    expect(oldLogs).toBeDefined();

    // Other transactions take the last six nonces, so those payments can never be made.
    await dropFrom('base', old[2]!.block);
    await client.setAutomine(true);
    for (let count = 0; count < 6; count++)
      await desk.practice.sendAs('base', desk.role, { to: desk.account });

    const kept = old.map((_, at) => at < 2);
    expect(await areCanonical(old)).toEqual(kept);

    // A journal can hold a block of the new fork after those of the old one.
    const { number, hash } = await client.getBlock();
    const mixed = [...old, { block: Number(number), blockHash: hash }];
    node.meddle = undefined;
    for (const code of [HISTORY_CODE, '0x'] as const) {
      await setHistory(code);
      expect(await areCanonical(mixed)).toEqual([...kept, true]);
    }

    await desk.practice.controls.advance(0);
    expect((await desk.poll(transfers)).map(({ status }) => status)).toEqual(
      kept.map((isKept) => (isKept ? 'delivered' : 'failed')),
    );
    expect(await desk.spent()).toBe(usdc('2'));
  });
});

test('a reorg that is noticed between waves takes back every transaction, and not only the latest', async () => {
  const transfers = await payInEightBlocks();
  await dropFrom('base', blockOf(transfers[0]!));

  await refreshSending(await desk.home.open());
  expect(await placesNow()).toEqual(Array(8).fill(null));

  await desk.practice.client('base').setAutomine(true);
  await desk.poll(transfers);
  await desk.until(transfers, ({ status, stale }) => status === 'delivered' && !stale);
  expect(await desk.spent()).toBe(usdc('8'));
});

test("Relay's fills in one block are read together, and a reorg takes them back", async () => {
  const node = await desk.proxyNode('arbitrum');
  const client = desk.practice.client('arbitrum');
  const file = rows(4, { rail: 'relay' });
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay(file, 'in_flight');

  await client.setAutomine(false);
  await desk.practice.controls.setSolver('normal');
  await expect.poll(async () => (await client.getTxpoolStatus()).pending).toBe(4);
  await client.mine({ blocks: 1 });

  const delivered = await desk.until(transfers, 'delivered');
  expect(new Set(delivered.map(blockOf)).size).toBe(1);
  expect(node.requests.map(({ method }) => method)).not.toContain('eth_getTransactionByHash');

  await desk.practice.controls.setSolver('off');
  await dropFrom('arbitrum', blockOf(delivered[0]!));
  await desk.until(transfers, 'in_flight');
  expect(await desk.received(file)).toEqual([0n, 0n, 0n, 0n]);
});
