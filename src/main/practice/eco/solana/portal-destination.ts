// The Portal's instructions on an intent's destination, by the rules of eco/eco-routes-svm at
// 6b227d9. Its checks that a route's calls leave the executor intact are left out.
import type { Address } from '@solana/kit';
import { type Hex, hexToBytes, keccak256 } from 'viem';
import {
  accountsOf,
  argumentsOf,
  createPda,
  emit,
  failCheck,
  tagged,
} from '../../solana/anchor.ts';
import { type Call, findPda, toInstruction } from '../../solana/program.ts';
import type { Meta } from '../../solana/wire.ts';
import { hashIntent, type Route } from '../intent.ts';
import { SOLANA_ID, toAddress } from './addresses.ts';
import {
  CALLDATA,
  CALLDATA_WITH_ACCOUNTS,
  CLOSE_ARGS,
  FULFILL_ARGS,
  FULFILL_MARKER,
  HASH_AND_PARTY,
  hexOf,
  MARKER_CLOSED,
  PROVE_ARGS,
  PROVER_ARGS,
  portalPda,
  ROUTE,
  SEEDS,
} from './layouts.ts';
import { fail } from './portal-errors.ts';
import {
  ACCOUNTS_PER_TOKEN,
  amountsOf,
  FUNDING_PROGRAMS,
  fundTokens,
  hasData,
  moveLamports,
  transfersIn,
} from './portal-tokens.ts';

export function fulfill(call: Call): void {
  const { hash, route, rewardHash, claimant } = argumentsOf(call, FULFILL_ARGS);
  const { payer, solver, executor, marker, remaining } = accountsOf(call, {
    payer: { signer: true, mut: true },
    solver: { signer: true, mut: true },
    executor: {},
    marker: { mut: true },
    ...FUNDING_PROGRAMS,
  });
  if (executor !== portalPda(SEEDS.executor)) fail(call, 'InvalidExecutor');
  if (toAddress(route.portal) !== call.program) fail(call, 'InvalidPortal');
  if (route.deadline < call.time) fail(call, 'RouteExpired');

  const split = route.tokens.length * ACCOUNTS_PER_TOKEN;
  if (split > remaining.length) fail(call, 'InvalidTokenTransferAccounts');

  const amounts = amountsOf(call, route.tokens);
  const funding = { payer, funder: solver, owner: executor, amounts };
  const transfers = transfersIn(call, remaining.slice(0, split));
  if (fundTokens(call, transfers, funding) < amounts.size) fail(call, 'InvalidMint');
  moveLamports(call, { address: solver }, executor, route.nativeAmount);

  const calls = runCalls(call, route, executor, remaining.slice(split));
  const routeHash = keccak256(hexOf(ROUTE.encode({ ...route, calls })));
  if (hashIntent(BigInt(SOLANA_ID), routeHash, rewardHash) !== hash) {
    fail(call, 'InvalidIntentHash');
  }

  const seeds = SEEDS.fulfillMarker(hash);
  const { address, bump } = findPda(call.program, seeds);
  if (marker !== address) fail(call, 'InvalidFulfillMarker');
  if (hasData(call, marker)) fail(call, 'IntentAlreadyFulfilled');

  const fields = FULFILL_MARKER.encode({ claimant, payer, deadline: route.deadline, bump });
  createPda(call, payer, seeds, tagged('account:FulfillMarker', fields));
  emit(call, 'IntentFulfilled', HASH_AND_PARTY.encode({ hash, party: claimant }));
}

/** Gives the calls as they are hashed: with their accounts, as this transaction has them. */
function runCalls(call: Call, route: Route, executor: Address, unused: Meta[]): Route['calls'] {
  return route.calls.map((each) => {
    const calldata = calldataOf(call, each.data);
    const accounts = unused.splice(0, calldata.accountCount);

    const instruction = toInstruction({
      program: toAddress(each.target),
      accounts: accounts.map((meta) => ({
        ...meta,
        isSigner: meta.isSigner || meta.address === executor,
      })),
      data: Buffer.from(hexToBytes(calldata.data)),
    });
    call.invoke(instruction, SEEDS.executor);

    if (accounts.length < calldata.accountCount) fail(call, 'InvalidCalldata');
    return { ...each, data: hexOf(CALLDATA_WITH_ACCOUNTS.encode({ calldata, accounts })) };
  });
}

function calldataOf(call: Call, data: Hex): ReturnType<typeof CALLDATA.decode> {
  try {
    return CALLDATA.decode(hexToBytes(data));
  } catch {
    return fail(call, 'InvalidCalldata');
  }
}

export function prove(call: Call): void {
  const { hashes, source, data, ...args } = argumentsOf(call, PROVE_ARGS);
  const { prover, dispatcher, remaining } = accountsOf(call, { prover: {}, dispatcher: {} });

  if (!call.read(prover)?.executable) failCheck(call, 'ConstraintExecutable');
  if (prover !== args.prover) fail(call, 'InvalidProver');
  if (dispatcher !== portalPda(SEEDS.dispatcher(prover))) fail(call, 'InvalidDispatcher');
  if (hashes.length === 0) fail(call, 'EmptyIntentHashes');

  const fills = hashes.map((hash, index) => {
    const marker = portalPda(SEEDS.fulfillMarker(hash));
    const stored = remaining[index]?.address === marker ? call.read(marker)?.data : undefined;
    if (!stored?.length) fail(call, 'InvalidFulfillMarker');
    return { hash, party: FULFILL_MARKER.decode(stored, 8).claimant };
  });
  for (const fill of fills) emit(call, 'IntentProven', HASH_AND_PARTY.encode(fill));

  const proof = { destination: SOLANA_ID, fills };
  const sending = toInstruction({
    program: prover,
    accounts: [
      { address: dispatcher, isSigner: true, isWritable: false },
      ...remaining.slice(hashes.length),
    ],
    data: tagged('global:prove', PROVER_ARGS.encode({ source, proof, data })),
  });
  call.invoke(sending, SEEDS.dispatcher(prover));
}

/** Afterwards only the transactions in the marker's history show that the intent was filled. */
export function closeFulfillMarker(call: Call): void {
  const { hash } = argumentsOf(call, CLOSE_ARGS);
  const { payer, marker } = accountsOf(call, {
    payer: { signer: true, mut: true },
    marker: { mut: true },
  });

  const { owner, data, lamports } = call.read(marker) ?? failCheck(call, 'AccountNotInitialized');
  if (owner !== call.program) failCheck(call, 'AccountOwnedByWrongProgram');
  if (marker !== portalPda(SEEDS.fulfillMarker(hash))) failCheck(call, 'ConstraintSeeds');

  const { claimant, deadline, ...stored } = FULFILL_MARKER.decode(data, 8);
  if (stored.payer !== payer) fail(call, 'InvalidFulfillMarkerPayer');
  if (deadline >= call.time) fail(call, 'RouteNotExpired');

  emit(call, 'FulfillMarkerClosed', MARKER_CLOSED.encode({ hash, payer, claimant, lamports }));
  call.close(marker, payer);
}
