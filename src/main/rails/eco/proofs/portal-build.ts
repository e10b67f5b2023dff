// Where a Portal records a delivery is no part of its interface, so that is read from its code.
import { type Hex, hexToBytes, keccak256, zeroAddress } from 'viem';
import { must, unique } from '../../../../shared/collections.ts';
import { wordOf } from '../../../chains/evm/call.ts';
import { slotBehind } from '../../../chains/evm/proofs/getter-slot.ts';
import { claimantOf } from '../contracts.ts';

/**
 * The Portal of `@eco-foundation/routes-ts` 3.2.20. Its constructor writes 14 words into the code,
 * such as its own address, so no two deployments have one hash until those are blanked. Each is the
 * operand of a PUSH32, and can change no instruction.
 */
const BUILD = {
  codeHash: '0x169e5a65f671178d2a08a56ae0ff8d33d121f3099f6225173bb1eb0fb08fa8fa',
  chainIdAt: [8667, 13490],
  othersAt: [5695, 5736, 6328, 12250, 12350, 12734, 13705, 14610, 14664, 14743, 14781, 14853],
};

/** The chain that this Portal was deployed on, or null where it is not that build. */
export function chainOfKnownPortal(code: Hex): bigint | null {
  const blanked = hexToBytes(code);
  for (const at of [...BUILD.chainIdAt, ...BUILD.othersAt]) blanked.fill(0, at, at + 32);
  if (keccak256(blanked) !== BUILD.codeHash) return null;

  const [id, ...others] = unique(
    BUILD.chainIdAt.map((at) => wordOf(`0x${code.slice(2 + 2 * at)}`, 0)),
  );
  return others.length === 0 ? must(id) : null;
}

/** The slot of `claimants[intentHash]`, which is written once. Null where the code does not show it. */
export function claimantSlot(code: Hex, intentHash: Hex): Hex | null {
  return slotBehind(code, claimantOf(zeroAddress, intentHash).data);
}
