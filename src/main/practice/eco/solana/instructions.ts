// The instructions that the solver and the relayer send, and the one that a quote asks for.
import type { Address, ReadonlyUint8Array } from '@solana/kit';
import { type Hex, hexToBytes, keccak256 } from 'viem';
import { SYSTEM_PROGRAM, solanaAddressOf } from '../../solana/addresses.ts';
import { tagged } from '../../solana/anchor.ts';
import { pda } from '../../solana/program.ts';
import { tokenAccountOf } from '../../solana/tokens.ts';
import type { Meta, PlainInstruction } from '../../solana/wire.ts';
import type { Delivery, Order, Task } from '../book.ts';
import { RELAYER_ROLE, SOLVER_ROLE } from '../contracts.ts';
import type { Intent, Reward } from '../intent.ts';
import { portalProgram, proverProgram, toAddress } from './addresses.ts';
import {
  CALLDATA,
  CALLDATA_WITH_ACCOUNTS,
  CLOSE_ARGS,
  FILLS,
  FULFILL_ARGS,
  FUND_ARGS,
  hashOf,
  hexOf,
  PROVE_ARGS,
  portalPda,
  SEEDS,
  VAULT_ARGS,
} from './layouts.ts';
import { FUNDING_PROGRAMS, PAYING_PROGRAMS } from './portal-tokens.ts';

const SOLVER = solanaAddressOf(SOLVER_ROLE);
const RELAYER = solanaAddressOf(RELAYER_ROLE);
const PROVER = proverProgram();

export const readonly = (address: Address): Meta => ({
  address,
  isSigner: false,
  isWritable: false,
});
export const writable = (address: Address): Meta => ({ ...readonly(address), isWritable: true });
const signer = (address: Address): Meta => ({ ...writable(address), isSigner: true });

const programsOf = (named: Record<string, { program: Address }>): Meta[] =>
  Object.values(named).map(({ program }) => readonly(program));

function toPortal(name: string, args: ReadonlyUint8Array, accounts: Meta[]): PlainInstruction {
  return { program: portalProgram(), accounts, data: tagged(`global:${name}`, args) };
}

function transferAccounts(tokens: Reward['tokens'], from: Address, to: Address): Meta[] {
  return tokens.flatMap(({ token }) => {
    const mint = toAddress(token);
    const ends = [from, to].map((owner) => writable(tokenAccountOf(owner, mint)));
    return [...ends, readonly(mint)];
  });
}

export function fundInstruction(intent: Intent, funder: Address): PlainInstruction {
  const args = { ...intent, routeHash: keccak256(intent.route) };
  const vault = portalPda(SEEDS.vault(hashOf(args)));

  return toPortal('fund', FUND_ARGS.encode({ vault: args, allowPartial: false }), [
    signer(funder),
    signer(funder),
    writable(vault),
    ...programsOf(FUNDING_PROGRAMS),
    ...transferAccounts(intent.reward.tokens, funder, vault),
  ]);
}

/** Throws for a route whose calls cannot be read, or ask for a signature. */
export function instructionFor(task: Task): PlainInstruction {
  switch (task.kind) {
    case 'fill':
      return fulfillInstruction(task);
    case 'prove':
      return proveInstruction(task.source.id, task.source.prover, task.hashes);
    case 'withdraw':
      return withdrawInstruction(task.hash, task.intent);
    case 'close':
      return toPortal('close_fulfill_marker', CLOSE_ARGS.encode(task), [
        signer(SOLVER),
        writable(portalPda(SEEDS.fulfillMarker(task.hash))),
      ]);
  }
}

function fulfillInstruction({ hash, intent, route, source }: Order): PlainInstruction {
  const executor = portalPda(SEEDS.executor);
  const callAccounts: Meta[] = [];

  const calls = route.calls.map((call) => {
    const { calldata, accounts } = CALLDATA_WITH_ACCOUNTS.decode(hexToBytes(call.data));
    callAccounts.push(...accounts);
    return { ...call, data: hexOf(CALLDATA.encode(calldata)) };
  });
  // The Portal would pass the solver's signature on, and the call could spend all that it holds.
  if (callAccounts.some(({ isSigner }) => isSigner)) throw new Error('A call wants a signature.');

  const { hashReward, claimant } = source.book;
  const args = {
    hash,
    route: { ...route, calls },
    rewardHash: hashReward(intent.reward),
    claimant,
  };

  return toPortal('fulfill', FULFILL_ARGS.encode(args), [
    signer(SOLVER),
    signer(SOLVER),
    readonly(executor),
    writable(portalPda(SEEDS.fulfillMarker(hash))),
    ...programsOf(FUNDING_PROGRAMS),
    ...transferAccounts(route.tokens, SOLVER, executor),
    ...callAccounts,
  ]);
}

function proveInstruction(source: number, sourceProver: Hex, hashes: Hex[]): PlainInstruction {
  const args = { prover: PROVER, source, hashes, data: sourceProver };

  return toPortal('prove', PROVE_ARGS.encode(args), [
    readonly(PROVER),
    readonly(portalPda(SEEDS.dispatcher(PROVER))),
    ...hashes.map((hash) => readonly(portalPda(SEEDS.fulfillMarker(hash)))),
  ]);
}

function withdrawInstruction(hash: Hex, intent: Intent): PlainInstruction {
  const vault = portalPda(SEEDS.vault(hash));
  const args = { ...intent, routeHash: keccak256(intent.route) };

  return toPortal('withdraw', VAULT_ARGS.encode(args), [
    signer(SOLVER),
    signer(SOLVER),
    writable(vault),
    writable(pda(PROVER, ...SEEDS.proof(hash))),
    readonly(portalPda(SEEDS.proofCloser(PROVER))),
    readonly(PROVER),
    writable(portalPda(SEEDS.withdrawnMarker(hash))),
    ...programsOf(PAYING_PROGRAMS),
    ...transferAccounts(intent.reward.tokens, vault, SOLVER),
    writable(RELAYER),
  ]);
}

export function deliveryInstruction(destination: number, load: Delivery[]): PlainInstruction {
  const fills = load.map(({ intentHash, claimant }) => ({ hash: intentHash, party: claimant }));

  return {
    program: PROVER,
    accounts: [
      signer(RELAYER),
      readonly(SYSTEM_PROGRAM),
      readonly(pda(PROVER, ...SEEDS.eventAuthority)),
      ...fills.map(({ hash }) => writable(pda(PROVER, ...SEEDS.proof(hash)))),
    ],
    data: tagged('global:handle', FILLS.encode({ destination, fills })),
  };
}
