import { type Address, type Hex, slice, toEventSelector } from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { must } from '../../../shared/collections.ts';
import { UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { tokensOn } from '../evm/tokens.ts';
import type { Calls } from './calls.ts';
import { BRIDGE } from './contracts.ts';
import type { Intent } from './quote.ts';

export type Move = { tx: Hex; time: number; from: Address; to: Address; amount: bigint };
type Statement = { balance: bigint; received: Move[]; sent: Move[] };

/** One of an intent's two addresses, and what its token's logs say of it. */
export type Side = Statement & { chain: Chain; token: Address; address: Address; calls: Calls };

/** How far an intent's money has come. */
export type Course = {
  origin: Side;
  destination: Side;
  forwarded: Move | undefined;
  bridged: Move | undefined;
  delivered: Move | undefined;
  refunded: { move: Move; side: Side } | undefined;
  /** It has crossed chains, and the relayer will take it no further. */
  stranded: boolean;
};

/** Brings the chains' logs up to date, and gives what they then say of any intent. */
export type Ledger = () => Promise<(intent: Intent) => Course>;

type Statements = Map<string, Statement>;

const TRANSFER = toEventSelector('Transfer(address,address,uint256)');

export function followLedger(chains: Chain[]): Ledger {
  const followers = chains.map((chain) => ({
    chain,
    follow: followLogs<Statements>(chain, {
      addresses: tokensOn(chain.name).map(({ address }) => address),
      topics: [TRANSFER],
      empty: () => new Map(),
      apply,
    }),
  }));

  return async () => {
    const views = await Promise.all(
      followers.map(async ({ chain, follow }) => ({ chain, statements: await follow() })),
    );

    return (intent) => {
      const sideOf = (end: 'origin' | 'destination'): Side => {
        const view = must(views.find(({ chain }) => chain.id === intent[`${end}ChainId`]));
        const [token, address] = [intent[`${end}TokenAddress`], intent[`${end}IntentAddress`]];
        const statement = statementIn(view.statements, token, address);
        return { ...statement, chain: view.chain, token, address, calls: intent[`${end}Calls`] };
      };
      return courseOf(intent, sideOf('origin'), sideOf('destination'));
    };
  };
}

function courseOf({ ownerAddress, quoteRequest }: Intent, origin: Side, destination: Side): Course {
  const { destinationToAddress: payee } = quoteRequest;
  const bridged = destination.received.find(({ from }) => sameHex(from, BRIDGE));

  const [here, there] = [origin.sent[0], destination.sent[0]];
  const isRefund = (move: Move): boolean => sameHex(move.to, ownerAddress);
  const delivered = there && (!isRefund(there) || payee === ownerAddress) ? there : undefined;
  const refunded =
    here && isRefund(here)
      ? { move: here, side: origin }
      : there && !delivered
        ? { move: there, side: destination }
        : undefined;

  const forwarded = origin.sent.find(({ to }) => sameHex(to, BRIDGE));
  const stranded = bridged !== undefined && payee === UNSERVED_RECIPIENT;
  return { origin, destination, forwarded, bridged, delivered, refunded, stranded };
}

function apply(statements: Statements, log: Log): void {
  const [from, to] = [slice(must(log.topics[1]), 12), slice(must(log.topics[2]), 12)];
  const amount = BigInt(log.data);
  if (amount === 0n) return;

  const move = { tx: log.transactionHash, time: Number(log.blockTimestamp), from, to, amount };
  const payer = statementIn(statements, log.address, from);
  payer.balance -= amount;
  payer.sent.push(move);

  const payee = statementIn(statements, log.address, to);
  payee.balance += amount;
  payee.received.push(move);
}

function statementIn(statements: Statements, token: Address, holder: Address): Statement {
  const key = `${token} ${holder}`.toLowerCase();
  const statement = statements.get(key) ?? { balance: 0n, received: [], sent: [] };
  statements.set(key, statement);
  return statement;
}
