import type { SnapshotOn } from '../../chains/adapter.ts';
import type { Destination, Minting } from './destination.ts';

export async function destinationOf<To extends Minting>({
  config,
}: SnapshotOn<To>): Promise<Destination<To>> {
  const { destination } = await (config.kind === 'solana'
    ? import('./on-solana.ts')
    : import('./on-evm.ts'));
  return destination as Destination<To>;
}
