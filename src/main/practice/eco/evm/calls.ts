// Calldata for the Portal and the prover, which is the same on EVM chains and on Tron.
import { encodeFunctionData, type Hex, keccak256, slice } from 'viem';
import type { Delivery, Task } from '../book.ts';
import { portalAbi, proverAbi } from '../contracts.ts';
import type { Intent } from '../intent.ts';

export function encodeTask(task: Task, prover: Hex): Hex {
  switch (task.kind) {
    case 'fill': {
      const { hashReward, claimant } = task.source.book;
      const args = [task.hash, task.route, hashReward(task.intent.reward), claimant] as const;
      return encodeFunctionData({ abi: portalAbi, functionName: 'fulfill', args });
    }
    case 'prove': {
      const args = [prover, BigInt(task.source.id), task.hashes, '0x'] as const;
      return encodeFunctionData({ abi: portalAbi, functionName: 'prove', args });
    }
    case 'withdraw': {
      const { destination, route, reward } = task.intent;
      const args = [destination, keccak256(route), reward] as const;
      return encodeFunctionData({ abi: portalAbi, functionName: 'withdraw', args });
    }
    case 'close':
      throw new Error('Only Solana has markers to close.');
  }
}

export function encodeFundingCheck({ destination, route, reward }: Intent): Hex {
  const args = [destination, route, reward] as const;
  return encodeFunctionData({ abi: portalAbi, functionName: 'isIntentFunded', args });
}

export function encodeDeliveries(deliveries: Delivery[]): Hex {
  const load = deliveries.map((each) => ({ ...each, claimant: slice(each.claimant, 12) }));
  return encodeFunctionData({ abi: proverAbi, functionName: 'deliver', args: [load] });
}
