// Drives `ton`, `tac` and the sequencer with TAC's own SDK and TonClient, and none of the desk.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Address,
  beginCell,
  Cell,
  type CommonMessageInfoInternal,
  external,
  internal,
  type MessageRelaxed,
  storeMessage,
  toNano,
} from '@ton/core';
import { keyPairFromSeed } from '@ton/crypto';
import { WalletContractV5R1 } from '@ton/ton';
import { Network, StageName, TacSdk } from '@tonappchain/sdk';
import { JsonRpcProvider, Wallet } from 'ethers';
import {
  encodeAbiParameters,
  encodeDeployData,
  encodeFunctionData,
  erc20Abi,
  erc721Abi,
  erc4626Abi,
  getCreate2Address,
  type Hex,
  parseAbi,
  parseAbiParameters,
  zeroAddress,
  zeroHash,
} from 'viem';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { practiceKey, practiceTonSeed } from '../../src/main/signers/practice.ts';
import { PRACTICE_TON_CHAINS, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { type PracticeTon, tonOf } from '../support/practice-ton.ts';

const SOON = { timeout: 20_000, interval: 50 };
const USDT = 1_000_000n;
const CREATE2_PROXY = '0x4e59b44847b379578588920cA78FbF26c0B4956C';

let practice: Practice;
let ton: PracticeTon;
let sdk: TacSdk;
let provider: JsonRpcProvider;
let bootedUnasked: boolean;

beforeAll(async () => {
  practice = await startPractice();
  bootedUnasked = existsSync(join(practice.home, 'practice/ton.blocks.jsonl'));
  ton = tonOf(practice);

  const { sequencers, settings } = practice.config.rails.tac!;
  const { id, rpc } = practice.config.chains.tac!;
  provider = new JsonRpcProvider(rpc[0], id, { staticNetwork: true, cacheTimeout: -1 });
  sdk = await TacSdk.create({
    network: Network.DEV,
    TONParams: { contractOpener: ton.client, settingsAddress: settings.ton },
    TACParams: { provider, settingsAddress: settings.tac, saFactoryAddress: settings.tac },
    customLiteSequencerEndpoints: sequencers,
  });
});

afterAll(async () => {
  provider?.destroy();
  await practice?.stop();
});

function walletOf(name: string) {
  const { publicKey, secretKey } = keyPairFromSeed(practiceTonSeed(name));
  const walletId = { networkGlobalId: PRACTICE_TON_CHAINS.ton.id };
  const contract = WalletContractV5R1.create({ publicKey, walletId });
  const seqno = () => ton.client.open(contract).getSeqno();

  async function sign(messages: MessageRelaxed[], options: { seqno?: number; ttl?: number } = {}) {
    const { timestampt: now } = await ton.client.getContractState(contract.address);
    const next = options.seqno ?? (await seqno());
    const timeout = now + (options.ttl ?? 600);

    const body = contract.createTransfer({
      seqno: next,
      secretKey,
      sendMode: 3,
      timeout,
      messages,
    });
    const message = external({ to: contract.address, init: next ? null : contract.init, body });
    return beginCell().store(storeMessage(message)).endCell().toBoc();
  }

  async function send(messages: MessageRelaxed[]) {
    const before = await seqno();
    await ton.client.sendFile(await sign(messages));
    await vi.waitFor(async () => expect(await seqno()).toBe(before + 1), SOON);
  }

  return { address: `${contract.address}`, seqno, sign, send };
}

type TonWallet = ReturnType<typeof walletOf>;

async function fundedWallet(): Promise<TonWallet> {
  const wallet = walletOf(newAddress());
  await ton.give(wallet.address, { ton: toNano(1_000), usdt: 1_000n * USDT });
  return wallet;
}

const onTon = (symbol: string) => practice.config.chains.ton!.tokens[symbol]!.address;
const market = (name: string) => practice.config.chains.tac!.markets[name]!.address;
const usdt = (rawAmount: bigint) => ({ address: onTon('USDT'), rawAmount });

/** The SDK's messages for an operation, unsigned. */
async function prepare(wallet: TonWallet, call: any, assets: any[], options: object = {}) {
  const messages: MessageRelaxed[] = [];
  const sender: any = {
    getSenderAddress: () => wallet.address,
    getBalance: () => ton.tonBalance(wallet.address),
    async sendShardTransaction(transaction: any) {
      for (const { address, value, payload } of transaction.messages) {
        messages.push(internal({ to: address, value, body: payload }));
      }
      return { success: true };
    },
  };
  const { shardsKey } = await sdk.sendCrossChainTransaction(call, sender, assets, {
    waitOperationId: false,
    ...options,
  });
  return { messages, shardsKey };
}

async function ask(path: string, body: object, endpoint = 0): Promise<any> {
  const url = new URL(path, practice.config.rails.tac!.sequencers[endpoint]);
  const answer = await fetch(url, { method: 'POST', body: JSON.stringify(body) });
  if (!answer.ok) throw new Error(`${answer.status}`);
  return (await answer.json()).response;
}

function idOf(wallet: TonWallet, shardsKey: string): Promise<string> {
  return vi.waitFor(() => ask('ton/operation-id', { caller: wallet.address, shardsKey }), SOON);
}

async function operate(wallet: TonWallet, call: any, assets: any[], options: object = {}) {
  const { messages, shardsKey } = await prepare(wallet, call, assets, options);
  await wallet.send(messages);
  return idOf(wallet, shardsKey);
}

const profile = async (id: string) =>
  (await ask('v2/stage-profiling', { operationIds: [id] }, 1))[id];

async function reaches(id: string, expected: object): Promise<any> {
  await vi.waitFor(async () => expect(await profile(id)).toMatchObject(expected), SOON);
  return profile(id);
}

const succeeds = (id: string) => reaches(id, { finalized: true, status: 'success' });

/** Sends assets that `role` holds on TAC to TON. */
async function bridgeBack(role: string, to: string, assets: any[], fee?: bigint): Promise<string> {
  await practice.client('tac').setBalance({ address: addressOf(role), value: 10n ** 21n });
  const signer = new Wallet(practiceKey(role), provider);
  const hash = await sdk.bridgeTokensToTON(signer as any, 0n, to, assets, fee);
  return sdk.getOperationTracker().getOperationIdByTransactionHash(hash);
}

/** The internal messages that an address has received, the newest first. */
async function receiptsOf(address: string) {
  const transactions = await ton.client.getTransactions(Address.parse(address), { limit: 100 });
  return transactions.map(({ inMessage, totalFees }) => {
    const { src, value } = inMessage!.info as CommonMessageInfoInternal;
    return { from: `${src}`, value: value.coins, fees: totalFees.coins };
  });
}

async function addressOfPass(item: number): Promise<string> {
  const index = { type: 'int', value: BigInt(item) } as const;
  const collection = Address.parse(onTon('PASS'));
  const { stack } = await ton.client.runMethod(collection, 'get_nft_address_by_index', [index]);
  return `${stack.readAddress()}`;
}

function forwardTo(to: Hex) {
  const types = parseAbiParameters('address, address');
  return {
    evmTargetAddress: market('tac-proxy'),
    methodName: 'forward',
    encodedParameters: encodeAbiParameters(types, [practice.token('tac', 'USDT'), to]),
  };
}

/** Has our own proxy put USDT into the vault, and send the shares to TON. */
function depositAndReturn(amount: bigint, tonTarget: string) {
  const artifact = (name: string) => JSON.parse(readFileSync(`out/artifacts/${name}.json`, 'utf8'));
  const deployed = (name: string, args: unknown[] = []) =>
    getCreate2Address({
      from: CREATE2_PROXY,
      salt: zeroHash,
      bytecode: encodeDeployData({ ...artifact(name), args }),
    });

  const runner = deployed('ActionRunner');
  const proxy = deployed('TacActionProxy', [sdk.config.TACParams.crossChainLayer.target, runner]);
  const [token, vault] = [practice.token('tac', 'USDT'), market('usdt-vault')];

  const step = (target: Hex, data: Hex) => ({
    target,
    data,
    value: 0n,
    fills: [],
    gains: zeroAddress,
    least: 0n,
  });
  const program = {
    salt: zeroHash,
    token,
    amount,
    recipient: proxy,
    fallbackTo: zeroAddress,
    gas: 0n,
    steps: [
      step(
        token,
        encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args: [vault, amount] }),
      ),
      step(
        vault,
        encodeFunctionData({ abi: erc4626Abi, functionName: 'deposit', args: [amount, runner] }),
      ),
    ],
    tokens: [vault],
  };

  const { inputs } = artifact('ActionRunner').abi.find(({ name }: any) => name === 'run');
  const encodedParameters = encodeAbiParameters(
    [inputs[0], { type: 'string' }],
    [program, tonTarget],
  );
  return { evmTargetAddress: proxy, methodName: 'run', encodedParameters };
}

describe('a new network', () => {
  test('leaves TON asleep until it is asked, and gives the treasury its stock', async () => {
    const { address } = walletOf('treasury');

    expect(bootedUnasked).toBe(false);
    expect(practice.config.accounts.treasury!.ton).toEqual({ address, wallet: 'v5r1' });
    expect(await ton.client.isContractDeployed(Address.parse(address))).toBe(false);
    expect(await ton.tonBalance(address)).toBe(toNano(100_000));
    expect(await ton.jettonBalance(address)).toBe(100_000_000n * USDT);
    expect(await ton.ownerOfPass(4)).toBe(address);

    const treasury = addressOf('treasury');
    expect(await practice.balance('tac', 'USDT', treasury)).toBe(1_000_000n * USDT);
    expect(await practice.client('tac').getTransactionCount({ address: treasury })).toBe(0);
  });

  test('lists the tokens that the SDK maps to, and backs the bridged USDT in full', async () => {
    const address = practice.token('tac', 'USDT');
    const supply = { address, abi: erc20Abi, functionName: 'totalSupply' } as const;

    expect(await sdk.getEVMTokenAddress(onTon('USDT'))).toBe(address);
    expect(await sdk.getEVMTokenAddress('NONE')).toBe(practice.token('tac', 'TON'));
    expect(await sdk.getTVMNFTAddress(practice.token('tac', 'PASS'))).toBe(onTon('PASS'));
    expect(await ton.jettonBalance(sdk.config.TONParams.jettonProxyAddress)).toBe(
      await practice.client('tac').readContract(supply),
    );
  });
});

describe.concurrent('an operation', () => {
  test('brings USDT, TON and an NFT to TAC together, and each goes back', async () => {
    const [wallet, role] = [await fundedWallet(), newAddress()];
    const { item } = await ton.give(wallet.address, { nft: true });
    const pass = { address: onTon('PASS'), itemIndex: BigInt(item!) };
    const to = addressOf(role);

    const assets = [usdt(5n * USDT), { rawAmount: toNano(2) }, pass];
    const id = await operate(wallet, { evmTargetAddress: to }, assets);
    const { collectedInTAC, executedInTAC } = await succeeds(id);

    expect(await practice.balance('tac', 'USDT', to)).toBe(5n * USDT);
    expect(await practice.balance('tac', 'TON', to)).toBe(toNano(2));
    const nft = { address: practice.token('tac', 'PASS'), abi: erc721Abi };
    const owner = { ...nft, functionName: 'ownerOf', args: [pass.itemIndex] } as const;
    expect(await practice.client('tac').readContract(owner)).toBe(to);

    const tracker = sdk.getOperationTracker();
    expect(await tracker.getOperationType(id)).toBe('TON-TAC');
    for (const { stageData } of [collectedInTAC, executedInTAC]) {
      expect(await tracker.getOperationIdByTransactionHash(stageData.transactions[0].hash)).toBe(
        id,
      );
    }

    const home = walletOf(newAddress()).address;
    // The SDK has no asset for wrapped TON.
    const wrapped = {
      type: 'FT',
      address: '',
      rawAmount: toNano(2),
      getEVMAddress: async () => practice.token('tac', 'TON'),
      generatePayload: () => Cell.EMPTY,
    };
    const back = await bridgeBack(role, home, [usdt(5n * USDT), wrapped, pass], 10n ** 19n);
    const { operationType, executedInTON } = await succeeds(back);

    expect(operationType).toBe('TAC-TON');
    expect(await ton.jettonBalance(home)).toBe(5n * USDT);
    expect(await ton.ownerOfPass(item!)).toBe(home);

    // The item also sends its new owner what is left of its gas. That and the wallet's storage fee
    // depend on the seconds that pass between messages, so both are read from the chain.
    const layer = Address.parse(sdk.config.TONParams.crossChainLayerAddress);
    const [change, ...payouts] = await receiptsOf(home);
    expect(payouts).toEqual([{ from: `${layer}`, value: toNano(2), fees: 0n }]);
    expect(change!.from).toBe(await addressOfPass(item!));
    expect(change!.value).toBeLessThan(toNano('0.3'));
    expect(await ton.tonBalance(home)).toBe(toNano(2) + change!.value - change!.fees);

    const history = await ton.client.getTransactions(layer, { limit: 100 });
    expect(history.map((each) => each.hash().toString('base64'))).toContain(
      executedInTON.stageData.transactions[0].hash,
    );
  });

  test('carries TON alone', async () => {
    const to = newAddress();
    await succeeds(
      await operate(await fundedWallet(), { evmTargetAddress: to }, [{ rawAmount: 7n }]),
    );
    expect(await practice.balance('tac', 'TON', to)).toBe(7n);
  });

  test("mints a jetton for the vault's shares, and burns it to unlock them", async () => {
    const [wallet, role, vault] = [await fundedWallet(), newAddress(), market('usdt-vault')];
    const holder = addressOf(role);
    await succeeds(await operate(wallet, { evmTargetAddress: holder }, [usdt(10n * USDT)]));

    await practice.sendAs('tac', role, {
      to: practice.token('tac', 'USDT'),
      data: encodeFunctionData({
        abi: erc20Abi,
        functionName: 'approve',
        args: [vault, 10n * USDT],
      }),
    });
    await practice.sendAs('tac', role, {
      to: vault,
      data: encodeFunctionData({ abi: erc4626Abi, functionName: 'mint', args: [USDT, holder] }),
    });

    const shares = { address: vault, rawAmount: USDT };
    await succeeds(await bridgeBack(role, wallet.address, [shares]));
    const master = await sdk.getTVMTokenAddress(vault);
    expect(await ton.jettonBalance(wallet.address, master)).toBe(USDT);

    const to = newAddress();
    await succeeds(await operate(wallet, { evmTargetAddress: to }, [shares]));
    const held = { address: vault, abi: erc20Abi, functionName: 'balanceOf', args: [to] } as const;
    expect(await practice.client('tac').readContract(held)).toBe(USDT);
  });

  test('comes back from a round trip with shares, through all six stages', async () => {
    const [wallet, vault] = [await fundedWallet(), market('usdt-vault')];
    const id = await operate(wallet, depositAndReturn(10n * USDT, wallet.address), [
      usdt(10n * USDT),
    ]);
    const ended = await succeeds(id);

    expect(ended).toMatchObject({ operationType: 'TON-TAC-TON', rollback: false });
    for (const stage of Object.values(StageName)) expect(ended[stage].stageData.success).toBe(true);

    const shares = await ton.jettonBalance(wallet.address, await sdk.getTVMTokenAddress(vault));
    expect(Number(shares) / 1e6).toBeCloseTo(10, 3);
  });

  test('is rolled back whole, with its TON and its NFT, from the unserved recipient', async () => {
    const wallet = await fundedWallet();
    const { item } = await ton.give(wallet.address, { nft: true });
    const assets = [
      usdt(USDT),
      { rawAmount: toNano(500) },
      { address: onTon('PASS'), itemIndex: BigInt(item!) },
    ];

    const id = await operate(wallet, { evmTargetAddress: UNSERVED_RECIPIENT }, assets);
    await reaches(id, { rollback: true, executedInTON: { stageData: { success: true } } });

    expect(await ton.jettonBalance(wallet.address)).toBe(1_000n * USDT);
    expect(await ton.tonBalance(wallet.address)).toBeGreaterThan(toNano(999));
    expect(await ton.ownerOfPass(item!)).toBe(wallet.address);
  });

  test('whose return was not paid for fails for good, with no rollback', async () => {
    const wallet = await fundedWallet();
    const call = { evmTargetAddress: UNSERVED_RECIPIENT };
    const id = await operate(wallet, call, [usdt(USDT)], { isRoundTrip: false });

    await reaches(id, { finalized: true, status: 'failed', rollback: false });
    expect(await ton.jettonBalance(wallet.address)).toBe(999n * USDT);
  });

  test('that underpays its executor stays pending, and says why', async () => {
    const call = { evmTargetAddress: newAddress() };
    const id = await operate(await fundedWallet(), call, [usdt(USDT)], { evmExecutorFee: 1n });

    expect(await sdk.getOperationTracker().getOperationType(id)).toBe('PENDING');
    expect(await sdk.getOperationTracker().getOperationStatus(id)).toMatchObject({
      success: false,
      note: { content: expect.stringContaining('insufficient executor fee') },
    });
  });

  test('that shares its key with an earlier one is swallowed by it', async () => {
    const [wallet, to] = [await fundedWallet(), newAddress()];
    const { messages, shardsKey } = await prepare(wallet, { evmTargetAddress: to }, [usdt(USDT)]);
    await wallet.send([...messages, ...messages]);
    const id = await idOf(wallet, shardsKey);
    await succeeds(id);

    expect(await ton.jettonBalance(wallet.address)).toBe(998n * USDT);
    expect(await practice.balance('tac', 'USDT', to)).toBe(USDT);
    expect(
      await sdk.getOperationTracker().getOperationIdsByShardsKeys([shardsKey], wallet.address),
    ).toEqual({
      [shardsKey]: { operationIds: [id] },
    });
  });
});

describe('the endpoints', () => {
  const toSelf = (wallet: TonWallet, body?: Cell) =>
    internal({ to: wallet.address, value: 1n, body });

  test('refuse a wrong seqno, too large a message and too many ids', async () => {
    const wallet = await fundedWallet();
    await wallet.send([toSelf(wallet)]);
    const send = async (boc: Promise<Buffer>) =>
      ton.rpc('sendBoc', { boc: (await boc).toString('base64') });

    await expect(send(wallet.sign([], { seqno: 7 }))).rejects.toThrow('exitcode=133');

    const long = Array.from({ length: 70 }, () => {
      const text = Array.from({ length: 24 }, newAddress).join('');
      return toSelf(wallet, beginCell().storeStringTail(text).endCell());
    });
    await expect(send(wallet.sign(long))).rejects.toThrow('too large');

    await expect(ask('status', { operationIds: Array(101).fill('0x') })).rejects.toThrow('400');
  });

  test('drop a held message that expires as the clock is advanced', async () => {
    const [late, patient] = await Promise.all([fundedWallet(), fundedWallet()]);

    await ton.hold(true);
    await ton.client.sendFile(await late.sign([toSelf(late)], { ttl: 30 }));
    await ton.client.sendFile(await patient.sign([toSelf(patient)]));
    await practice.controls.advance(60);
    await ton.hold(false);

    await expect.poll(patient.seqno, SOON).toBe(1);
    expect(await late.seqno()).toBe(0);
  });
});

test('a proxy passes tokens on, and once it is broken they are rolled back', async () => {
  const [wallet, other, to] = [await fundedWallet(), await fundedWallet(), newAddress()];
  await succeeds(await operate(other, forwardTo(to), [usdt(USDT)]));
  expect(await practice.balance('tac', 'USDT', to)).toBe(USDT);

  const { messages, shardsKey } = await prepare(wallet, forwardTo(to), [usdt(USDT)]);
  const data = encodeFunctionData({ abi: parseAbi(['function setBroken(bool)']), args: [true] });
  await practice.sendAs('tac', 'anyone', { to: market('tac-proxy'), data });
  await expect(prepare(wallet, forwardTo(to), [usdt(USDT)])).rejects.toMatchObject({
    simulationError: expect.stringContaining('The proxy is broken'),
  });

  await wallet.send(messages);
  const id = await idOf(wallet, shardsKey);
  const rolledBack = { status: 'failed', rollback: true, executedInTON: { exists: true } };
  await reaches(id, { ...rolledBack, finalized: false });
  expect(await ton.jettonBalance(wallet.address)).toBe(1_000n * USDT);

  await practice.controls.advance(60);
  expect(await profile(id)).toMatchObject({ ...rolledBack, finalized: true });
});

test('250 operations are each paid once, though the network is killed midway', async () => {
  const [wallet, to] = [await fundedWallet(), newAddress()];
  const { messages, shardsKey } = await prepare(wallet, { evmTargetAddress: to }, [usdt(USDT)]);
  const paid = () => practice.balance('tac', 'USDT', to);

  // The same message under another key: its last cells are the order, as JSON.
  function rekeyed(cell: Cell, key: number): Cell {
    if (
      cell.bits.length >= 8 &&
      cell.bits.length % 8 === 0 &&
      cell.beginParse().preloadUint(8) === 0x7b
    ) {
      const order = cell.beginParse().loadStringTail().replace(`"${shardsKey}"`, `"${key}"`);
      return beginCell().storeStringTail(order).endCell();
    }
    return new Cell({ bits: cell.bits, refs: cell.refs.map((ref) => rekeyed(ref, key)) });
  }
  const all = Array.from({ length: 250 }, (_, key) => ({
    ...messages[0]!,
    body: rekeyed(messages[0]!.body, key),
  }));

  await practice.controls.setSolver('off');
  await wallet.send(all.slice(0, 90));
  await idOf(wallet, '0');
  expect(await paid()).toBe(0n);

  await practice.controls.setSolver('normal');
  await wallet.send(all.slice(90, 170));
  await wallet.send(all.slice(170));

  const { pid } = JSON.parse(readFileSync(join(practice.home, 'practice/control.json'), 'utf8'));
  process.kill(pid, 'SIGKILL');
  await vi.waitFor(() => practice.controls.up(), SOON);

  await expect.poll(paid, { ...SOON, timeout: 50_000 }).toBe(250n * USDT);
  await succeeds(await idOf(wallet, '249'));
  expect(await ton.jettonBalance(wallet.address)).toBe(750n * USDT);
  expect(await paid()).toBe(250n * USDT);
});
