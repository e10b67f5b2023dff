import { Fireblocks, type TransactionRequest } from '@fireblocks/ts-sdk';
import { keccak256, recoverAddress } from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { practiceKey } from '../../src/main/signers/practice.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { runInProcess } from '../support/command.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { API_USER, startFireblocks } from '../support/fireblocks.ts';

afterEach(() => void vi.unstubAllEnvs());

test("Fireblocks' own SDK can sign through the mock, which refuses a repeat and a stranger", async () => {
  const key = generatePrivateKey();
  const { endpoint: basePath } = await startFireblocks(key);
  const { transactions } = new Fireblocks({ ...API_USER, basePath });

  const hash = keccak256('0x01');
  const transactionRequest = {
    operation: 'RAW',
    assetId: 'ETH',
    externalTxId: 'one',
    source: { type: 'VAULT_ACCOUNT', id: '0' },
    extraParameters: { rawMessageData: { messages: [{ content: hash.slice(2) }] } },
  } satisfies TransactionRequest;
  await transactions.createTransaction({ transactionRequest });
  const { data } = await transactions.getTransactionByExternalId({ externalTxId: 'one' });
  const { r, s, v } = data.signedMessages![0]!.signature!;
  const signature = { r: `0x${r}`, s: `0x${s}`, yParity: v! } as const;
  expect(await recoverAddress({ hash, signature })).toBe(privateKeyToAddress(key));

  await expect(transactions.createTransaction({ transactionRequest })).rejects.toMatchObject({
    response: { statusCode: 400 },
  });
  const stranger = new Fireblocks({ ...API_USER, apiKey: 'other', basePath }).transactions;
  await expect(stranger.getTransactionByExternalId({ externalTxId: 'one' })).rejects.toMatchObject({
    response: { statusCode: 401 },
  });
});

describe('an account in Fireblocks', () => {
  const desk = deskForEachTest();
  const pass = () => desk.api.sync({});

  async function switchToFireblocks(status = 'COMPLETED') {
    const { state, endpoint } = await startFireblocks(practiceKey(desk.role));
    vi.stubEnv('WAYBILL_FIREBLOCKS_API_KEY', API_USER.apiKey);
    vi.stubEnv('WAYBILL_FIREBLOCKS_SECRET_KEY', API_USER.secretKey.replaceAll('\n', ' '));
    desk.configure(({ accounts }) => {
      accounts[desk.role].signer = { kind: 'fireblocks', vaultAccountId: '0', endpoint };
    });
    return Object.assign(state, { status });
  }

  test('it pays across chains, and signs typed data', async () => {
    const { requests } = await switchToFireblocks();
    const file = [row()];
    await desk.pay(file, 'delivered');
    expect(await desk.received(file)).toEqual([usdc('100')]);

    await desk.api.keys.test({ name: desk.role });
    expect(requests.at(-1)!.body.operation).toBe('TYPED_MESSAGE');
  });

  test('people are asked once, through a lost answer, a restart and a change of fees', async () => {
    const fireblocks = await switchToFireblocks('PENDING_AUTHORIZATION');
    fireblocks.hangsUp = true;
    const file = [row({ chain: 'base' })];
    const transfers = await desk.approve(await desk.plan(file));

    const waiting = {
      blocked: false,
      troubles: [expect.stringMatching(/^Waiting for Fireblocks/)],
    };
    expect(await pass()).toMatchObject(waiting);
    const client = desk.practice.client('base');
    const { baseFeePerGas } = await client.getBlock();
    await client.setNextBlockBaseFeePerGas({ baseFeePerGas: baseFeePerGas! + 1n });
    await client.mine({ blocks: 1 });
    expect((await client.getBlock()).baseFeePerGas).not.toBe(baseFeePerGas);
    const restarted = await runInProcess(desk.folder, 'sync', '--timeout', '1');
    expect(restarted.stderr).toMatch(/Waiting for Fireblocks.*Stopped waiting/s);

    fireblocks.requests[0]!.status = 'COMPLETED';
    await desk.until(transfers, 'delivered');
    expect(fireblocks.requests).toHaveLength(1);
    expect([await desk.received(file), await desk.nonce()]).toEqual([[usdc('100')], 1]);
  });

  test('a quote that runs out while people decide is kept, so each is asked for once', async () => {
    const { requests } = await switchToFireblocks('PENDING_AUTHORIZATION');
    const file = [row()];
    // The desk's own intent can be sent for longer than a solver's quote.
    const transfers = await desk.approve(await desk.plan(file, { rewardBps: 30 }));

    // The allowance is asked for first. The payment follows, on a renewed quote that runs out too.
    await desk.practice.controls.advance(620);
    await pass();
    requests[0]!.status = 'COMPLETED';
    await pass();
    await desk.practice.controls.advance(620);
    requests[1]!.status = 'COMPLETED';

    expect([(await pass()).signed, requests.length]).toEqual([true, 2]);
    await desk.until(transfers, 'delivered');
    expect([await desk.received(file), await desk.nonce()]).toEqual([[usdc('100')], 2]);
  });

  test('a rejection pauses the batch, and only a person makes it ask again', async () => {
    const fireblocks = await switchToFireblocks('REJECTED');
    const file = [row({ chain: 'base' })];
    const transfers = await desk.approve(await desk.plan(file));

    expect((await pass()).troubles.join()).toMatch(/REJECTED.*is paused/);
    await pass();
    expect(fireblocks.requests).toHaveLength(1);

    fireblocks.status = 'COMPLETED';
    await desk.api.batches.resume({ batch: transfers[0]!.batch });
    await desk.until(transfers, 'delivered');
    expect([fireblocks.requests.length, await desk.nonce()]).toEqual([2, 1]);
  });

  test.each(['waits', 'was discarded'])(
    'the rejection of a batch that %s pauses no other',
    async (fate) => {
      const fireblocks = await switchToFireblocks('PENDING_AUTHORIZATION');
      const file = [row({ chain: 'base', amount: '5' }), row({ chain: 'base', amount: '7' })];
      // The older batch comes first in each pass, so it is the first to see the rejection.
      const other = await desk.plan([file[0]!]);
      const [{ id, batch }] = (await desk.send([file[1]!])) as [TransferView];
      if (fate === 'was discarded') await desk.api.batches.discard({ batch });
      await desk.poll(await desk.approve(other));

      [fireblocks.requests[0]!.status, fireblocks.status] = ['REJECTED', 'COMPLETED'];
      await pass();
      expect((await desk.api.batches.get({ batch: other.batch!.id })).approval).toBe('approved');
      await desk.until(other.transfers, 'delivered');

      if (fate === 'waits') {
        expect((await desk.api.batches.get({ batch })).approval).toBe('paused');
        expect((await desk.api.transfers.get({ id })).held).toMatch(/did not sign.*REJECTED/);
      }
      expect([await desk.received(file), fireblocks.requests.length]).toEqual([[usdc('5'), 0n], 2]);
    },
  );

  test("another key's signature, or a wrong API key, uses no nonce", async () => {
    const fireblocks = await switchToFireblocks();
    fireblocks.key = generatePrivateKey();
    await desk.approve(await desk.plan([row({ chain: 'base' })]));
    expect((await pass()).troubles.join()).toMatch(/not that key's/);

    vi.stubEnv('WAYBILL_FIREBLOCKS_API_KEY', 'other');
    expect((await pass()).troubles.join()).toMatch(/401.*Check the API key/);
    expect(await desk.nonce()).toBe(0);
  });

  test('`keys fireblocks` adds an account', async () => {
    const address = privateKeyToAddress(generatePrivateKey());
    await runInProcess(
      desk.folder,
      'keys',
      'fireblocks',
      'cold',
      '--address',
      address,
      '--vault',
      '7',
    );
    expect((await desk.api.settings.read()).accounts).toContainEqual(
      expect.objectContaining({ name: 'cold', signer: 'fireblocks' }),
    );
  });
});
