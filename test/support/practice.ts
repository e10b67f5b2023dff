// A practice network in a home of its own. Imports no test runner, so that any can use it.

import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type Address,
  createTestClient,
  custom,
  defineChain,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  parseAbi,
  parseEther,
  publicActions,
  RpcRequestError,
  type TransactionReceipt,
  walletActions,
} from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { sendHttp } from '../../src/main/chains/http.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import { createPracticeControls } from '../../src/main/practice/controls.ts';
import { practiceFolder, writeRecord } from '../../src/main/practice/folder.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { type Config, evmChain } from '../../src/shared/config.ts';
import type { EvmChainConfig } from '../../src/shared/families/evm.ts';
import type { PracticeControls, PracticeEvmChain } from '../../src/shared/practice-network.ts';
import { startDisposable } from './disposable.ts';

export type PracticeClient = ReturnType<typeof createClient>;

export type Practice = {
  home: string;
  controls: PracticeControls;
  /** As the first start wrote it. The rest keeps working however a test then edits the file. */
  config: Config;
  client(chain: PracticeEvmChain): PracticeClient;
  token(chain: PracticeEvmChain, symbol: string): Address;
  balance(chain: PracticeEvmChain, symbol: string, holder: Address): Promise<bigint>;
  /** Waits for the receipt, so it needs blocks to be mined. Throws if the call would revert. */
  sendAs(chain: PracticeEvmChain, role: string, call: Call): Promise<TransactionReceipt>;
  mint(chain: PracticeEvmChain, symbol: string, to: Address, amount: bigint): Promise<void>;
  /** Puts an address on USDC's blacklist. */
  block(chain: PracticeEvmChain, address: Address): Promise<void>;
  unblock(chain: PracticeEvmChain, address: Address): Promise<void>;
  /** Stops the network and deletes the home. */
  stop(): Promise<void>;
};

type Call = { to: Address; data?: Hex; value?: bigint };

const ISSUER_ABI = parseAbi([
  'function mint(address to, uint256 amount)',
  'function blacklist(address account)',
  'function unBlacklist(address account)',
]);

export type PracticeOptions = {
  blockTime?: number;
  /** Each protocol slows the start, so only these are run, or all where it is null. */
  only?: string[] | null;
  /** It starts sooner and saves nothing, so it must not be killed or started again. */
  disposable?: boolean;
};

export async function startPractice({
  only = ['eco', 'tac'],
  disposable = false,
  ...options
}: PracticeOptions = {}): Promise<Practice> {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  mkdirSync(practiceFolder(home));
  writeRecord(home, 'network', { only: only ?? undefined, disposable });

  const controls = createPracticeControls(home, disposable ? startDisposable : undefined);

  async function stop(): Promise<void> {
    await controls.down();
    rmSync(home, { recursive: true, force: true });
  }

  await controls.up(options).catch(async (error) => {
    await stop();
    throw error;
  });
  const config = parseConfig(JSON.parse(readFileSync(join(home, 'config.json'), 'utf8')));

  const clients: Partial<Record<PracticeEvmChain, PracticeClient>> = {};
  const client: Practice['client'] = (chain) =>
    (clients[chain] ??= createClient(chain, evmChain(config, chain)!));
  const sendAs = createSender(client);

  const token: Practice['token'] = (chain, symbol) => {
    const address = evmChain(config, chain)?.tokens[symbol]?.address;
    if (!address) throw new Error(`There is no ${symbol} on ${chain}.`);
    return address;
  };

  async function issue(chain: PracticeEvmChain, symbol: string, data: Hex): Promise<void> {
    await sendAs(chain, 'issuer', { to: token(chain, symbol), data });
  }

  const abi = ISSUER_ABI;
  return {
    home,
    controls,
    config,
    client,
    token,
    sendAs,
    stop,
    balance: (chain, symbol, holder) =>
      client(chain).readContract({
        address: token(chain, symbol),
        abi: erc20Abi,
        functionName: 'balanceOf',
        args: [holder],
      }),
    mint: (chain, symbol, to, amount) =>
      issue(chain, symbol, encodeFunctionData({ abi, functionName: 'mint', args: [to, amount] })),
    block: (chain, address) =>
      issue(chain, 'USDC', encodeFunctionData({ abi, functionName: 'blacklist', args: [address] })),
    unblock: (chain, address) =>
      issue(
        chain,
        'USDC',
        encodeFunctionData({ abi, functionName: 'unBlacklist', args: [address] }),
      ),
  };
}

export function addressOf(role: string): Address {
  return privateKeyToAccount(practiceKey(role)).address;
}

function createClient(name: string, { id, rpc, multicall }: EvmChainConfig) {
  const chain = defineChain({
    id,
    name,
    nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
    rpcUrls: { default: { http: rpc } },
    contracts: { multicall3: { address: multicall! } },
  });
  const url = new URL(rpc[0]!);
  const transport = custom({
    async request({ method, params }) {
      const body = { jsonrpc: '2.0', id: 1, method, params };
      const { text } = await sendHttp(url, { body: JSON.stringify(body) });

      const { result, error } = JSON.parse(text);
      if (error) throw new RpcRequestError({ body, error, url: url.href });
      return result;
    },
  });

  return createTestClient({ mode: 'anvil', chain, transport, pollingInterval: 25, cacheTime: 0 })
    .extend(publicActions)
    .extend(walletActions);
}

/** One role's calls on one chain are sent in turn, so that a test may make many at once. */
function createSender(clientOf: Practice['client']): Practice['sendAs'] {
  const queues = new Map<string, Promise<unknown>>();

  async function send(client: PracticeClient, role: string, call: Call): Promise<Hex> {
    const account = privateKeyToAccount(practiceKey(role));
    const { address } = account;

    if ((await client.getBalance({ address })) < parseEther('1')) {
      await client.setBalance({ address, value: parseEther('1000') });
    }
    // A contract that stores the time costs more once a second has passed since the estimate.
    const gas = (await client.estimateGas({ ...call, account })) + 30_000n;
    return client.sendTransaction({ gas, ...call, account });
  }

  return async (chain, role, call) => {
    const client = clientOf(chain);
    const queue = `${role} on ${chain}`;

    const sent = Promise.allSettled([queues.get(queue)]).then(() => send(client, role, call));
    queues.set(queue, sent);

    return client.waitForTransactionReceipt({ hash: await sent, checkReplacement: false });
  };
}
