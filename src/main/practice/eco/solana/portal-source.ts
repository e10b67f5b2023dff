// The Portal's instructions on an intent's source, by the rules of eco/eco-routes-svm at 6b227d9.
import { type Address, createNoopSigner } from '@solana/kit';
import { getCloseAccountInstruction } from '@solana-program/token';
import { type Hex, keccak256 } from 'viem';
import {
  accountsOf,
  argumentsOf,
  createPda,
  discriminator,
  emit,
  failCheck,
} from '../../solana/anchor.ts';
import { type Call, pda, toInstruction } from '../../solana/program.ts';
import { tokenAccountOf } from '../../solana/tokens.ts';
import { toAddress } from './addresses.ts';
import {
  FUND_ARGS,
  FUNDED,
  HASH_AND_PARTY,
  hashOf,
  PROOF,
  PUBLISH_ARGS,
  PUBLISHED,
  portalPda,
  SEEDS,
  VAULT_ARGS,
  type VaultArgs,
} from './layouts.ts';
import { fail } from './portal-errors.ts';
import {
  ACCOUNTS_PER_TOKEN,
  type Authority,
  amountsOf,
  FUNDING_PROGRAMS,
  fundTokens,
  hasData,
  lamportsOf,
  least,
  moveLamports,
  moveTokens,
  PAYING_PROGRAMS,
  tokenAt,
  transfersIn,
} from './portal-tokens.ts';

/** It takes no account and stores nothing. Funding works without it. */
export function publish(call: Call): void {
  const intent = argumentsOf(call, PUBLISH_ARGS);
  const hash = hashOf({ ...intent, routeHash: keccak256(intent.route) });
  emit(call, 'IntentPublished', PUBLISHED.encode({ hash, intent }));
}

/** It fills any gap in the vault, so it pays again after a withdrawal or a refund. */
export function fund(call: Call): void {
  const { vault: args, allowPartial } = argumentsOf(call, FUND_ARGS);
  const { payer, funder, vault, remaining } = accountsOf(call, {
    payer: { signer: true, mut: true },
    funder: { signer: true, mut: true },
    vault: { mut: true },
    ...FUNDING_PROGRAMS,
  });
  const hash = hashOf(args);
  checkVault(call, hash, vault);

  const { nativeAmount, tokens } = args.reward;
  const gap = nativeAmount - lamportsOf(call, vault);
  moveLamports(call, { address: funder }, vault, least(gap, lamportsOf(call, funder)));

  const amounts = amountsOf(call, tokens);
  const funding = { payer, funder, owner: vault, amounts };
  const funded = fundTokens(call, transfersIn(call, remaining), funding);

  const complete = funded === amounts.size && lamportsOf(call, vault) >= nativeAmount;
  if (!complete && !allowPartial) fail(call, 'InsufficientFunds');
  emit(call, 'IntentFunded', FUNDED.encode({ hash, funder, complete }));
}

/** It moves only the tokens whose accounts it is given, and emits its event even for none. */
export function refund(call: Call): void {
  const args = argumentsOf(call, VAULT_ARGS);
  const { payer, creator, vault, proof, withdrawnMarker, remaining } = accountsOf(call, {
    payer: { signer: true, mut: true },
    creator: { mut: true },
    vault: { mut: true },
    proof: {},
    withdrawnMarker: { mut: true },
    ...PAYING_PROGRAMS,
  });
  if (creator !== toAddress(args.reward.creator)) fail(call, 'InvalidCreator');

  const hash = hashOf(args);
  const authority = checkVault(call, hash, vault);
  const claimant = provenClaimant(call, args, proof);
  checkWithdrawnMarker(call, hash, withdrawnMarker);

  if (!hasData(call, withdrawnMarker)) {
    if (claimant) fail(call, 'IntentFulfilledAndNotWithdrawn');
    if (args.reward.deadline > call.time) fail(call, 'RewardNotExpired');
  }

  moveLamports(call, authority, creator, lamportsOf(call, vault));
  for (const transfer of transfersIn(call, remaining)) {
    if (tokenAt(call, transfer.to).owner !== creator) fail(call, 'InvalidCreatorToken');
    moveTokens(call, transfer, authority, tokenAt(call, transfer.from).amount);

    // The rent goes to whoever sent the refund, and not to whoever paid it.
    const closing = { account: transfer.from, destination: payer, owner: createNoopSigner(vault) };
    const instruction = getCloseAccountInstruction(closing, { programAddress: transfer.program });
    call.invoke(instruction, SEEDS.vault(hash));
  }
  emit(call, 'IntentRefunded', HASH_AND_PARTY.encode({ hash, party: args.reward.creator }));
}

/** It leaves the vault's token accounts open, and closes the proof. */
export function withdraw(call: Call): void {
  const args = argumentsOf(call, VAULT_ARGS);
  const accounts = accountsOf(call, {
    payer: { signer: true, mut: true },
    claimant: { mut: true },
    vault: { mut: true },
    proof: { mut: true },
    proofCloser: {},
    prover: {},
    withdrawnMarker: { mut: true },
    ...PAYING_PROGRAMS,
  });
  const { claimant, vault, proof, proofCloser, prover, withdrawnMarker, remaining } = accounts;

  const closerSeeds = SEEDS.proofCloser(toAddress(args.reward.prover));
  if (proofCloser !== portalPda(closerSeeds)) fail(call, 'InvalidProofCloser');
  if (!call.read(prover)?.executable) failCheck(call, 'ConstraintExecutable');
  if (prover !== toAddress(args.reward.prover)) fail(call, 'InvalidProver');

  const hash = hashOf(args);
  const authority = checkVault(call, hash, vault);
  const party = provenClaimant(call, args, proof);
  if (!party || toAddress(party) !== claimant) fail(call, 'IntentNotFulfilled');

  // What is left must be enough for its own rent.
  const held = lamportsOf(call, vault);
  const owed = least(args.reward.nativeAmount, held);
  moveLamports(call, authority, claimant, held - owed >= call.rentOf(0) ? owed : held);

  const amounts = amountsOf(call, args.reward.tokens);
  const split = amounts.size * ACCOUNTS_PER_TOKEN;
  if (split > remaining.length) fail(call, 'InvalidTokenTransferAccounts');

  for (const transfer of transfersIn(call, remaining.slice(0, split))) {
    const { from, to, mint, program } = transfer;
    const amount = amounts.get(mint) ?? fail(call, 'InvalidMint');
    amounts.delete(mint);

    if (from !== tokenAccountOf(vault, mint, program)) fail(call, 'InvalidAta');
    if (tokenAt(call, to).owner !== claimant) fail(call, 'InvalidClaimantToken');
    if (to !== tokenAccountOf(claimant, mint, program) && !call.accounts[1]?.isSigner) {
      fail(call, 'ClaimantSignatureRequired');
    }
    moveTokens(call, transfer, authority, least(amount, tokenAt(call, from).amount));
  }

  checkWithdrawnMarker(call, hash, withdrawnMarker);
  if (hasData(call, withdrawnMarker)) fail(call, 'IntentAlreadyWithdrawn');
  const marker = discriminator('account:WithdrawnMarker');
  createPda(call, accounts.payer, SEEDS.withdrawnMarker(hash), marker);

  const closing = [
    { address: proofCloser, isSigner: true, isWritable: false },
    { address: proof, isSigner: false, isWritable: true },
    ...remaining.slice(split),
  ];
  const data = discriminator('global:close_proof');
  call.invoke(toInstruction({ program: prover, accounts: closing, data }), closerSeeds);

  emit(call, 'IntentWithdrawn', HASH_AND_PARTY.encode({ hash, party }));
}

function checkVault(call: Call, hash: Hex, address: Address): Authority {
  const seeds = SEEDS.vault(hash);
  if (address !== portalPda(seeds)) fail(call, 'InvalidVault');
  return { address, seeds };
}

function checkWithdrawnMarker(call: Call, hash: Hex, address: Address): void {
  if (address !== portalPda(SEEDS.withdrawnMarker(hash))) fail(call, 'InvalidWithdrawnMarker');
}

/** A proof from another chain than the intent's destination counts for nothing. */
function provenClaimant(call: Call, args: VaultArgs, address: Address): Hex | undefined {
  const expected = pda(toAddress(args.reward.prover), ...SEEDS.proof(hashOf(args)));
  if (address !== expected) fail(call, 'InvalidProof');

  const data = call.read(address)?.data;
  const proof = data?.length ? PROOF.decode(data, 8) : undefined;
  return proof?.destination === args.destination ? proof.claimant : undefined;
}
