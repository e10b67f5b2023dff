import { failing } from '../../solana/anchor.ts';
import type { Call } from '../../solana/program.ts';

/** In the order of `PortalError`, which gives each its number. */
const NAMES = [
  'InvalidCreator',
  'InvalidVault',
  'InvalidAta',
  'InvalidMint',
  'InvalidTokenProgram',
  'InsufficientFunds',
  'InvalidTokenTransferAccounts',
  'TokenAmountOverflow',
  'RewardNotExpired',
  'RouteExpired',
  'InvalidProof',
  'IntentFulfilledAndNotWithdrawn',
  'IntentAlreadyWithdrawn',
  'IntentAlreadyFulfilled',
  'IntentNotFulfilled',
  'InvalidCreatorToken',
  'InvalidClaimantToken',
  'InvalidWithdrawnMarker',
  'InvalidExecutor',
  'InvalidCalldata',
  'InvalidFulfillMarker',
  'InvalidPortal',
  'InvalidProver',
  'InvalidDispatcher',
  'InvalidProofCloser',
  'InvalidIntentHash',
  'EmptyIntentHashes',
  'InvalidFulfillMarkerPayer',
  'RouteNotExpired',
  'ClaimantSignatureRequired',
] as const;

export const fail: (call: Call, name: (typeof NAMES)[number]) => never = failing(NAMES);
