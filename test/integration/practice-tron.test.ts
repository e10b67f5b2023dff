// tronweb is the client. Replies are compared with those recorded in WAYBILL_FIXTURES.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toHex } from 'viem';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { practiceFile, readRecord } from '../../src/main/practice/folder.ts';
import { isAlive } from '../../src/main/practice/process/pid.ts';
import { recoverSigners } from '../../src/main/practice/tron/validation.ts';
import { decode, encodeJson, rawJson } from '../../src/main/practice/tron/wire.ts';
import { practiceTronKey } from '../../src/main/signers/practice.ts';
import { PRACTICE_TRON } from '../../src/shared/practice-network.ts';
import { type Practice, startPractice } from '../support/practice.ts';
import { connectTron, type PracticeTron, type SignedOnTron } from '../support/practice-tron.ts';

const fixtures = process.env.WAYBILL_FIXTURES;
const TRANSFER = 'ddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef';
const TRX = 1_000_000;

let practice: Practice;
let tron: PracticeTron;
let startedUnasked: boolean;
let roles = 0;

beforeAll(async () => {
  practice = await startPractice({ only: ['tron'] });
  await practice.controls.advance(1);
  startedUnasked = existsSync(practiceFile(practice.home, 'tron.anvil.json'));

  tron = connectTron(practice);
  await tron.stock('payer', 1_000, 10_000);
});
afterAll(() => practice?.stop());

const ask = (path: string, params?: object): Promise<any> => tron.ask(path, params);
const info = (value: string) => ask('wallet/gettransactioninfobyid', { value });
const solidInfo = (value: string) => ask('walletsolidity/gettransactioninfobyid', { value });
const rpc = (method: string, ...params: unknown[]) =>
  ask('jsonrpc', { jsonrpc: '2.0', id: 1, method, params });

const bytesOf = (signed: SignedOnTron): string =>
  Buffer.from(encodeJson(signed, signed.signature)).toString('hex');
const broadcast = (signed: SignedOnTron) =>
  ask('wallet/broadcasthex', { transaction: bytesOf(signed) });

const keyOf = (role: string): string => practiceTronKey(role).slice(2);
const wordOf = (address: string): string =>
  tron.web.address.toHex(address).slice(2).padStart(64, '0');

async function header(folder = 'wallet'): Promise<{ number: number; timestamp: number }> {
  return (await ask(`${folder}/getblock`, { detail: false })).block_header.raw_data;
}

async function newRole(usdt: number, trx: number): Promise<[role: string, address: string]> {
  const role = `role ${roles++}`;
  await tron.stock(role, usdt, trx);
  return [role, tron.addressOf(role)];
}

function payment(terms: Parameters<PracticeTron['signAs']>[2] = {}, to = tron.newAddress()) {
  return tron.signAs('payer', tron.transfer(to, 1n), terms);
}

function simulate(data: string, folder = 'wallet') {
  const [owner_address, contract_address] = [tron.addressOf('payer'), tron.usdt].map((address) =>
    tron.web.address.toHex(address),
  );
  return ask(`${folder}/triggerconstantcontract`, { owner_address, contract_address, data });
}

test('it starts only when it is first used, and the treasury has USDT and TRX', async () => {
  const treasury = tron.web.address.fromPrivateKey(keyOf('treasury')) as string;

  expect(startedUnasked).toBe(false);
  expect(practice.config.accounts.treasury?.tron?.address).toBe(treasury);
  expect(await tron.balance(treasury)).toBe(100_000_000_000_000n);
  expect(await tron.trx(treasury)).toBe(1_000_000_000_000n);
});

test('its id is the end of its first block, and each block names its parent', async () => {
  const genesis = await ask('wallet/getblock', { id_or_num: '0' });
  const { blockID, block_header } = await tron.web.trx.getCurrentBlock();
  const parent = await ask('wallet/getblock', { id_or_num: block_header.raw_data.parentHash });

  expect(Number(`0x${genesis.blockID.slice(-8)}`)).toBe(PRACTICE_TRON.id);
  expect(Number((await rpc('eth_chainId')).result)).toBe(PRACTICE_TRON.id);
  expect(genesis.block_header.raw_data).not.toHaveProperty('number');
  expect(Number(`0x${blockID.slice(0, 16)}`)).toBe(block_header.raw_data.number);
  expect(parent.block_header.raw_data.number).toBe(block_header.raw_data.number - 1);
  expect(await ask('walletsolidity/getblock', { id_or_num: `${2 ** 30}` })).toEqual({});
});

describe('a transfer of USDT', () => {
  test("returns false, burns mainnet's fees, and does not activate its recipient", async () => {
    const [role, sender] = await newRole(10, 100);
    const to = tron.newAddress();
    const first = await info(await tron.payAs(role, to, 3n, { feeLimit: 30 * TRX }));
    const second = await info(await tron.payAs(role, to, 4n, { feeLimit: 30 * TRX }));

    expect(first).toMatchObject({
      fee: 13_028_500,
      contractResult: ['0'.repeat(64)],
      receipt: { result: 'SUCCESS', energy_usage_total: 130_285, net_usage: 345 },
      log: [
        { address: wordOf(tron.usdt).slice(24), topics: [TRANSFER, wordOf(sender), wordOf(to)] },
      ],
    });
    expect(second.receipt).toMatchObject({ energy_usage_total: 64_285, net_fee: 345_000 });
    expect(await tron.trx(sender)).toBe(BigInt(100 * TRX - 13_028_500 - 6_428_500 - 345_000));
    expect(await tron.balance(to)).toBe(7n);
    expect(await ask('wallet/getaccount', { address: to, visible: true })).toEqual({});
  });

  test('can be built by the node, and sent in hex', async () => {
    const to = tron.newAddress();
    const { method, args } = tron.transfer(to, 5n);
    const { transaction } = await tron.web.transactionBuilder.triggerSmartContract(
      tron.usdt,
      method,
      {},
      args,
      tron.addressOf('payer'),
    );
    const signed = await tron.web.trx.sign(transaction, keyOf('payer'));

    expect(await tron.web.trx.sendHexTransaction(bytesOf(signed))).toMatchObject({
      result: true,
      txid: signed.txID,
    });
    expect(await tron.balance(to)).toBe(5n);
  });

  test.each([
    ['its fee limit', 100, 0, 10 * TRX, { energy_fee: 10 * TRX, energy_usage_total: 100_000 }],
    ["the sender's TRX", 5, 0, 100 * TRX, { energy_fee: 5 * TRX, energy_usage_total: 50_000 }],
    ['a fee limit that caps staked energy', 1, 200_000, TRX, { energy_usage: 10_000 }],
  ])('that outruns %s lands and pays nothing', async (_, trx, staked, feeLimit, receipt) => {
    const [role, sender] = await newRole(10, trx);
    await tron.stakeEnergy(sender, staked);
    const to = tron.newAddress();
    const landed = await info(await tron.payAs(role, to, 1n, { feeLimit }));

    expect(landed).toMatchObject({
      result: 'FAILED',
      receipt: { result: 'OUT_OF_ENERGY', ...receipt },
    });
    expect(landed).not.toHaveProperty('log');
    expect(await tron.balance(to)).toBe(0n);
    expect(await tron.trx(sender)).toBe(BigInt(trx * TRX - (staked ? 0 : landed.fee)));
  });

  test('uses staked energy first', async () => {
    const [role, sender] = await newRole(10, 100);
    await tron.stakeEnergy(sender, 407);
    const { fee, receipt } = await info(await tron.payAs(role, tron.newAddress(), 1n));

    expect([fee, receipt.energy_usage]).toEqual([12_987_800, 407]);
    expect(await tron.web.trx.getAccountResources(sender)).toMatchObject({
      EnergyLimit: 407,
      EnergyUsed: 407,
      freeNetLimit: 600,
    });
  });

  test('reaches a blacklisted address, which cannot spend it', async () => {
    const [role, listed] = await newRole(0, 100);
    await tron.block(listed);
    await tron.payAs('payer', listed, 9n);
    const spent = await info(await tron.payAs(role, tron.newAddress(), 9n));

    expect(Number((await simulate(`e47d6060${wordOf(listed)}`)).constant_result[0])).toBe(1);
    expect(spent.receipt.result).toBe('REVERT');
    expect(tron.web.toUtf8(spent.resMessage)).toBe('REVERT opcode executed');
    expect(await tron.balance(listed)).toBe(9n);
  });

  test('is simulated with a true result even where it reverts, and may carry the 41', async () => {
    const to = tron.web.address.toHex(tron.newAddress()).padStart(64, '0');
    const good = await simulate(`a9059cbb${to}${'1'.padStart(64, '0')}`);
    const bad = await simulate(`a9059cbb${to}${'f'.repeat(64)}`);

    expect(good).toMatchObject({ energy_used: 130_285, transaction: { ret: [{}] } });
    expect(good.result).toEqual({ result: true });
    expect(bad.result).toEqual({
      result: true,
      message: Buffer.from('REVERT opcode executed').toString('hex'),
    });
    expect(bad.transaction.ret).toEqual([{ ret: 'FAILED' }]);
  });
});

describe('a broadcast is refused', () => {
  const resigned = (signed: SignedOnTron, change: object): SignedOnTron => {
    const changed = { ...signed, signature: [], raw_data: { ...signed.raw_data, ...change } };
    const { txJsonToPb, txPbToTxID } = tron.web.utils.transaction;
    changed.txID = txPbToTxID(txJsonToPb(changed)).slice(2);
    return tron.web.utils.crypto.signTransaction(keyOf('payer'), changed);
  };
  const from = async (usdt: number, trx: number) => {
    const [role] = await newRole(usdt, trx);
    return () => tron.signAs(role, tron.transfer(tron.newAddress(), 1n));
  };

  test.each<[string, string, () => Promise<SignedOnTron>]>([
    ['with no signature', 'SIGERROR', async () => ({ ...(await payment()), signature: [] })],
    ['with the wrong key', 'SIGERROR', () => payment({ owner: tron.addressOf('treasury') })],
    ['under a permission that is not there', 'SIGERROR', () => payment({ permissionId: 3 })],
    [
      'with an unknown reference block',
      'TAPOS_ERROR',
      async () => resigned(await payment(), { ref_block_hash: '00'.repeat(8) }),
    ],
    [
      'once it has expired',
      'TRANSACTION_EXPIRATION_ERROR',
      async () => payment({ expiration: (await header()).timestamp }),
    ],
    [
      'if it would live more than a day',
      'TRANSACTION_EXPIRATION_ERROR',
      async () => payment({ expiration: (await header()).timestamp + 86_460_000 }),
    ],
    [
      'with too high a fee limit',
      'CONTRACT_VALIDATE_ERROR',
      async () => resigned(await payment(), { fee_limit: 15_001 * TRX }),
    ],
    ['from an inactive account', 'CONTRACT_VALIDATE_ERROR', async () => (await from(1, 0))()],
    [
      'with no bandwidth or TRX left',
      'BANDWITH_ERROR',
      async () => {
        const sign = await from(1, 0.1);
        await broadcast(await sign());
        return sign();
      },
    ],
  ])('%s', async (_, code, sign) => {
    const signed = await sign();

    expect(await broadcast(signed)).toMatchObject({ result: false, code, txid: signed.txID });
    expect(await info(signed.txID)).toEqual({});
  });

  test('a second time, though one millisecond more pays again', async () => {
    const to = tron.newAddress();
    const signed = await payment({}, to);
    const later = resigned(signed, { timestamp: signed.raw_data.timestamp + 1 });
    const codes = [];
    for (const each of [signed, signed, later]) codes.push((await broadcast(each)).code);

    expect(codes).toEqual(['SUCCESS', 'DUP_TRANSACTION_ERROR', 'SUCCESS']);
    expect(await tron.balance(to)).toBe(2n);
  });

  test('as a duplicate after a refusal, where the node caches ids', async () => {
    await tron.cacheIds(true);
    onTestFinished(() => tron.cacheIds(false));
    const signed = await payment({ permissionId: 3 });

    expect((await broadcast(signed)).code).toBe('SIGERROR');
    expect((await broadcast(signed)).code).toBe('DUP_TRANSACTION_ERROR');
  });

  test('once the key has lost control, until enough of the new keys sign', async () => {
    const [role, owner] = await newRole(1, 100);
    const keys = ['a', 'b'].map((name) => ({ address: tron.addressOf(name), weight: 1 }));
    await tron.setOwnerPermission(owner, { threshold: 2, keys });
    const call = tron.transfer(tron.newAddress(), 1n);
    const half = await tron.signAs('a', call, { owner });

    expect((await tron.web.trx.getAccount(owner)).owner_permission.threshold).toBe(2);
    expect((await broadcast(await tron.signAs(role, call))).message).toMatch(/not contained/);
    expect((await broadcast(half)).message).toMatch(/sig error/);

    await broadcast(tron.web.utils.crypto.signTransaction(keyOf('b'), half));
    expect((await info(half.txID)).fee).toBe(13_028_500 + TRX);
  });
});

test('a payment shows under /walletsolidity only 19 blocks later', async () => {
  const to = tron.newAddress();
  await tron.finalize();
  const id = await tron.payAs('payer', to, 8n);
  const { blockNumber } = await info(id);
  const solidState = async () => [
    Number((await simulate(`70a08231${wordOf(to)}`, 'walletsolidity')).constant_result[0]),
    (await solidInfo(id)).id,
    (await ask('walletsolidity/gettransactionbyid', { value: id })).txID,
    (await ask('walletsolidity/gettransactioninfobyblocknum', { num: blockNumber })).length,
  ];
  expect(await solidState()).toEqual([0, undefined, undefined, 0]);

  while ((await header()).number < blockNumber + 19) await broadcast(await payment());
  expect(await solidState()).toEqual([8, id, id, 1]);
  expect((await header('walletsolidity')).number).toBeLessThan(blockNumber + 2);
});

test('a transaction in the queue lands when released, unless dropped or expired', async () => {
  const to = tron.newAddress();
  const expiration = (await header()).timestamp + 3_600_000;
  await tron.hold(true);

  await tron.payAs('payer', to, 1n, { expiration });
  await tron.dropQueue();
  await tron.payAs('payer', to, 2n);
  const lasting = await tron.payAs('payer', to, 4n, { expiration });
  await practice.controls.advance(70);

  expect(await tron.queue()).toHaveLength(2);
  expect(await info(lasting)).toEqual({});
  expect((await header('walletsolidity')).timestamp).toBeGreaterThan(Date.now() + 69_000);

  await tron.hold(false);
  expect(await tron.balance(to)).toBe(4n);
});

test('timed blocks take what waits, and refuse what would expire before them', async () => {
  await practice.controls.up({ blockTime: 30 });
  onTestFinished(async () => void (await practice.controls.up({ blockTime: 0 })));
  const { number, timestamp } = await header();
  const ids = [];
  for (const amount of [1n, 2n]) ids.push(await tron.payAs('payer', tron.newAddress(), amount));

  const late = await broadcast(await payment({ expiration: timestamp + 29_000 }));
  expect(late.code).toBe('TRANSACTION_EXPIRATION_ERROR');
  expect(await tron.queue()).toEqual(ids);

  await practice.controls.advance(30);
  const block = await tron.web.trx.getBlockByNumber(number + 1);
  expect(block.transactions?.map(({ txID }) => txID)).toEqual(ids);
  expect(block.block_header.raw_data.timestamp).toBe(timestamp + 30_000);
});

test('/jsonrpc finds logs, in at most 5,000 blocks', async () => {
  const to = tron.newAddress();
  const id = await tron.payAs('payer', to, 6n);
  await tron.payAs('payer', tron.newAddress(), 6n);
  const head = Number((await rpc('eth_blockNumber')).result);
  const logsOver = (blocks: number) =>
    rpc('eth_getLogs', {
      fromBlock: toHex(head - blocks),
      toBlock: toHex(head),
      address: `0x${wordOf(tron.usdt).slice(24)}`,
      topics: [`0x${TRANSFER}`, null, [`0x${wordOf(to)}`]],
    });

  expect((await logsOver(5_000)).result).toMatchObject([
    { transactionHash: `0x${id}`, data: toHex(6, { size: 32 }), logIndex: '0x0' },
  ]);
  expect((await logsOver(5_001)).error.message).toBe('exceed max block range: 5000');
});

test.each([
  ['wallet/broadcasthex', { transaction: '0aff01' }, /InvalidProtocolBuffer/],
  ['wallet/gettransactioninfobyid', { value: 'xyz' }, /INVALID hex/],
  ['wallet/getaccount', { address: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t' }, /INVALID hex/],
  [
    'wallet/getaccount',
    { address: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6u', visible: true },
    /address/,
  ],
  ['wallet/getblock', { id_or_num: 'abc' }, /legal block hash/],
  ['practice/mint', { address: '0x1', amount: 1 }, /begins with T/],
])('%s answers bad input with an Error, and HTTP 200', async (path, params, message) => {
  const reply = await fetch(`${tron.url}/${path}`, {
    method: 'POST',
    body: JSON.stringify(params),
  });

  expect(reply.status).toBe(200);
  expect(await reply.json()).toEqual({ Error: expect.stringMatching(message) });
});

describe.skipIf(!fixtures)('compared with a recording', () => {
  const recorded = (name: string) =>
    JSON.parse(readFileSync(join(fixtures!, 'tron', `${name}.json`), 'utf8'));

  function shapeOf(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(shapeOf);
    if (value === null || typeof value !== 'object') return typeof value;
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, shapeOf(field)]));
  }

  test.each(['trc20-transfer', 'transaction_token_transfer', 'transaction_coin_transfer'])(
    'it reads the id, the fields and the signer of %s',
    async (name) => {
      const { txID, raw_data, raw_data_hex, signature } = recorded(name);
      const transaction = decode(encodeJson({ raw_data }, signature));

      expect(transaction).toMatchObject({ id: txID, rawHex: raw_data_hex });
      expect(rawJson(transaction, false)).toEqual(raw_data);
      expect((await recoverSigners(transaction)).signers).toEqual([transaction.contract.owner]);
    },
  );

  test('a balance and a transfer of USDT have the same fields', async () => {
    const balance = await simulate(`70a08231${wordOf(tron.addressOf('payer'))}`);
    const value = await tron.payAs('payer', tron.newAddress(), 1n);

    expect(balance.energy_used).toBe(recorded('balance_token').energy_used);
    expect(shapeOf(balance)).toEqual(shapeOf(recorded('balance_token')));
    expect(shapeOf(await ask('wallet/gettransactionbyid', { value }))).toEqual(
      shapeOf(recorded('transaction_token_transfer')),
    );
  });

  test('activating an account costs the same, and a refusal has the same words', async () => {
    const [to, payer] = [tron.newAddress(), tron.addressOf('payer')];
    const send = async (transaction: any) =>
      ask('wallet/broadcasttransaction', await tron.web.trx.sign(transaction, keyOf('payer')));
    const built = () => tron.web.transactionBuilder.sendTrx(to, 25 * TRX, payer);

    const accepted = await send(await built());
    const { id, blockNumber, blockTimeStamp, ...same } = recorded(
      'transaction_coin_transfer_receipt',
    );
    expect(shapeOf(accepted)).toEqual(shapeOf(recorded('transaction_broadcast_success')));
    expect(await info(accepted.txid)).toEqual({
      ...same,
      id: accepted.txid,
      blockNumber: expect.any(Number),
      blockTimeStamp: expect.any(Number),
    });
    expect(await tron.trx(to)).toBe(BigInt(25 * TRX));

    const circular = await built();
    const { value } = circular.raw_data.contract[0]!.parameter;
    value.to_address = value.owner_address;
    const refused = await send(
      await tron.web.transactionBuilder.newTxID(circular, { txLocal: true }),
    );
    expect(refused).toEqual({ ...recorded('transaction_broadcast_error'), txid: refused.txid });
  });

  test('an account has no field that a real one lacks', async () => {
    const address = tron.addressOf('payer');
    const { account_resource, frozenV2, ...account } = await ask('wallet/getaccount', {
      address,
      visible: true,
    });

    expect(account).toHaveProperty('latest_opration_time');
    expect(shapeOf(recorded('balance_coin'))).toMatchObject(shapeOf(account) as object);
  });
});

test('after a kill it has the same money and blocks, and its old anvil is gone', async () => {
  const to = tron.newAddress();
  const signed = await payment({}, to);
  await broadcast(signed);
  const before = await info(signed.txID);
  const block = await tron.web.trx.getBlockByNumber(before.blockNumber);
  const anvil = readRecord<{ pid: number }>(practice.home, 'tron.anvil')!;

  process.kill(readRecord<{ pid: number }>(practice.home, 'control')!.pid, 'SIGKILL');
  await expect.poll(() => practice.controls.status()).toEqual({ running: false });
  await practice.controls.up();

  expect(await info(signed.txID)).toEqual(before);
  expect(await tron.web.trx.getBlockByNumber(before.blockNumber)).toEqual(block);
  expect((await broadcast(signed)).code).toBe('DUP_TRANSACTION_ERROR');
  await tron.payAs('payer', to, 1n);
  expect(await tron.balance(to)).toBe(2n);
  await expect.poll(() => isAlive(anvil.pid)).toBe(false);
});
