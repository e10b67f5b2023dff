// Stands in for Eco's Hyperlane prover, with its proof account and its event. It believes one
// relayer, where the real one would believe a bridge.
import { solanaAddressOf } from '../../solana/addresses.ts';
import {
  accountsOf,
  argumentsOf,
  createPda,
  dispatch,
  failCheck,
  tagged,
} from '../../solana/anchor.ts';
import { type Call, pda, toInstruction } from '../../solana/program.ts';
import { RELAYER_ROLE } from '../contracts.ts';
import { FILLS, PROOF, PROOF_ARRIVED, portalPda, SEEDS } from './layouts.ts';

/** Anchor's `emit_cpi!` puts an event after this, in a call that a program makes to itself. */
export const EVENT_TAG = Buffer.from('e445a52e51cb9a1d', 'hex');

export function runProver(call: Call): void {
  if (EVENT_TAG.equals(call.data.subarray(0, 8))) {
    demandSigner(call, pda(call.program, ...SEEDS.eventAuthority));
  } else {
    dispatch(call, { prove, handle, close_proof: closeProof });
  }
}

function demandSigner(call: Call, expected: string): void {
  const { signer } = accountsOf(call, { signer: { signer: true } });
  if (signer !== expected) failCheck(call, 'ConstraintAddress');
}

/** The relayer reads the proofs from this instruction. */
function prove(call: Call): void {
  demandSigner(call, portalPda(SEEDS.dispatcher(call.program)));
}

/** The first proof of an intent is kept, so delivering one again is harmless. */
function handle(call: Call): void {
  const relayer = solanaAddressOf(RELAYER_ROLE);
  demandSigner(call, relayer);
  const { destination, fills } = argumentsOf(call, FILLS);
  const authority = pda(call.program, ...SEEDS.eventAuthority);

  for (const { hash, party: claimant } of fills) {
    if (call.read(pda(call.program, ...SEEDS.proof(hash)))?.data.length) continue;

    const proof = tagged('account:ProofAccount', PROOF.encode({ destination, claimant }));
    createPda(call, relayer, SEEDS.proof(hash), proof);

    const event = PROOF_ARRIVED.encode({ hash, claimant, destination });
    const emission = toInstruction({
      program: call.program,
      accounts: [{ address: authority, isSigner: true, isWritable: false }],
      data: Buffer.concat([EVENT_TAG, tagged('event:IntentProven', event)]),
    });
    call.invoke(emission, SEEDS.eventAuthority);
  }
}

function closeProof(call: Call): void {
  demandSigner(call, portalPda(SEEDS.proofCloser(call.program)));
  const { proof, payer } = accountsOf(call, {
    closer: {},
    proof: { mut: true },
    payer: { mut: true },
  });
  if (payer !== solanaAddressOf(RELAYER_ROLE)) failCheck(call, 'ConstraintAddress');
  call.close(proof, payer);
}
