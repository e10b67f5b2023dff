import { numberToHex, zeroAddress } from 'viem';
import { orFailure } from '../../../shared/errors.ts';
import type { NodeFeature } from '../../../shared/settings.ts';
import { unlessRefused } from './node.ts';
import type { Snapshot } from './snapshot.ts';
import { atHead, findBlock } from './snapshot.ts';

export async function missingFeatures(chain: Snapshot): Promise<NodeFeature[]> {
  const { rpc } = chain;
  const [head, final] = [atHead(chain), numberToHex(chain.final.number)];
  const trials: [NodeFeature, Promise<unknown>][] = [
    [
      'simulation',
      rpc({ method: 'eth_simulateV1', params: [{ blockStateCalls: [{ calls: [] }] }, head] }),
    ],
    ['proofs', rpc({ method: 'eth_getProof', params: [zeroAddress, [], head] })],
    ['old-state', rpc({ method: 'eth_getBalance', params: [zeroAddress, final] })],
    ['finality', findBlock(chain, 'finalized')],
  ];

  // Only a refusal shows that a feature is missing. No answer does not.
  const lacking = trials.map(async ([feature, trial]) =>
    (await orFailure(() => unlessRefused(trial))) === null ? [feature] : [],
  );
  return (await Promise.all(lacking)).flat();
}
