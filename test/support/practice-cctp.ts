// The practice network's CCTP, as somebody other than the desk uses it.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Address,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  isHex,
  multicall3Abi,
  pad,
  parseAbi,
  toHex,
  zeroHash,
} from 'viem';
import { DOMAINS, evmContracts, SOLANA_DOMAIN } from '../../src/main/practice/cctp/contracts.ts';
import { MULTICALL } from '../../src/main/practice/evm/genesis.ts';
import { bytesOf } from '../../src/main/practice/solana/addresses.ts';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice } from './practice.ts';

/** An entry of `/v2/messages`. While it is pending, `decodedMessage` is null. */
export type CctpMessage = {
  message: Hex;
  attestation: Hex;
  eventNonce: Hex;
  status: string;
  delayReason: string | null;
  decodedMessage: {
    destinationDomain: string;
    finalityThresholdExecuted: string;
    decodedMessageBody: Record<
      'mintRecipient' | 'amount' | 'maxFee' | 'feeExecuted' | 'expirationBlock',
      string
    >;
  } | null;
};

type Burn = {
  /** On Solana, this is the token account and not the wallet. */
  recipient: string;
  amount: bigint;
  /** Left out, it is zero, or 2 basis points for a fast burn. */
  maxFee?: bigint;
  fast?: boolean;
  destinationCaller?: string;
};

type Burns = { from: PracticeChain; to: PracticeChain | 'solana'; burns: Burn[] };

export type PracticeCctp = {
  api: string;
  /** What the service says now, which is nothing if it answers 404. */
  messagesOf(chain: PracticeChain, tx: Hex): Promise<CctpMessage[]>;
  /** Waits until every burn of the transaction is attested, so the solver must not be off. */
  attested(chain: PracticeChain, tx: Hex): Promise<CctpMessage[]>;
  /** Waits likewise, then mints each in a transaction of its own. Throws if one would fail. */
  mintAs(role: string, origin: PracticeChain, tx: Hex): Promise<string[]>;
  /** Burns new USDC in one transaction. With several burns, the depositor is Multicall3. */
  burnAs(role: string, burns: Burns): Promise<Hex>;
  /** Advances the network by a day, which expires every fast attestation that is not minted. */
  expireAttestations(): Promise<void>;
};

export const CCTP_ABI = parseAbi([
  'function depositForBurn(uint256, uint32, bytes32, address, bytes32, uint256, uint32)',
  'function receiveMessage(bytes message, bytes attestation) returns (bool)',
]);

// The desk shares the limit of 35 requests a second.
const POLL_MS = 250;

export function connectCctp(practice: Practice): PracticeCctp {
  const api = practice.config.rails.cctp?.api;
  if (!api) throw new Error("Start the network with 'cctp' in `only`.");

  const { messenger, transmitter } = evmContracts();
  const abi = CCTP_ABI;

  const messagesOf: PracticeCctp['messagesOf'] = async (chain, tx) => {
    const reply = await fetch(`${api}/v2/messages/${DOMAINS[chain]}?transactionHash=${tx}`);
    if (reply.status === 404) return [];
    if (!reply.ok) throw new Error(`CCTP's service answered ${reply.status}.`);
    return (await reply.json()).messages;
  };

  const attested: PracticeCctp['attested'] = async (chain, tx) => {
    for (;;) {
      const messages = await messagesOf(chain, tx);
      if (messages.length === 0) throw new Error(`${tx} has no burn on ${chain}.`);
      if (messages.every(({ status }) => status === 'complete')) return messages;
      await sleep(POLL_MS);
    }
  };

  async function mint(role: string, entry: CctpMessage): Promise<string> {
    const domain = Number(entry.decodedMessage!.destinationDomain);
    if (domain === SOLANA_DOMAIN) {
      const { mintOnSolana } = await import('./practice-cctp-solana.ts');
      return mintOnSolana(practice, role, entry);
    }

    const chain = (Object.keys(DOMAINS) as PracticeChain[]).find((at) => DOMAINS[at] === domain)!;
    const args = [entry.message, entry.attestation] as const;
    const data = encodeFunctionData({ abi, functionName: 'receiveMessage', args });
    return (await practice.sendAs(chain, role, { to: transmitter, data })).transactionHash;
  }

  return {
    api,
    messagesOf,
    attested,

    async mintAs(role, origin, tx) {
      const hashes: string[] = [];
      for (const entry of await attested(origin, tx)) hashes.push(await mint(role, entry));
      return hashes;
    },

    async burnAs(role, { from, to, burns }) {
      const usdc = practice.token(from, 'USDC');
      const domain = to === 'solana' ? SOLANA_DOMAIN : DOMAINS[to];
      const total = burns.reduce((sum, { amount }) => sum + amount, 0n);

      const args = [messenger, total] as const;
      const calls = [
        { to: usdc, data: encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args }) },
        ...burns.map((burn) => ({ to: messenger, data: burnData(burn, domain, usdc) })),
      ];

      const isAlone = burns.length === 1;
      await practice.mint(from, 'USDC', isAlone ? addressOf(role) : MULTICALL, total);
      if (isAlone) await practice.sendAs(from, role, calls[0]!);

      const burning = isAlone ? calls[1]! : together(calls);
      return (await practice.sendAs(from, role, burning)).transactionHash;
    },

    async expireAttestations() {
      await practice.controls.advance(86_400);
    },
  };
}

function burnData(burn: Burn, domain: number, usdc: Address): Hex {
  const { recipient, amount, fast, destinationCaller = zeroHash } = burn;
  const { maxFee = fast ? (amount + 4_999n) / 5_000n : 0n } = burn;
  const [to, caller] = [wordOf(recipient), wordOf(destinationCaller)];

  return encodeFunctionData({
    abi: CCTP_ABI,
    functionName: 'depositForBurn',
    args: [amount, domain, to, usdc, caller, maxFee, fast ? 1_000 : 2_000],
  });
}

function wordOf(address: string): Hex {
  return isHex(address) ? pad(address) : toHex(bytesOf(address));
}

function together(calls: { to: Address; data: Hex }[]): { to: Address; data: Hex } {
  const each = calls.map(({ to, data }) => ({ target: to, callData: data, allowFailure: false }));
  const data = encodeFunctionData({ abi: multicall3Abi, functionName: 'aggregate3', args: [each] });
  return { to: MULTICALL, data };
}
