import { createRequire } from 'node:module';
import { RefusedError } from '../../shared/errors.ts';

/** The server package has none of the practice network's contracts. */
export function requirePracticeNetwork(home: string): void {
  try {
    createRequire(import.meta.url).resolve('#out/artifacts/PracticeSolver.json');
  } catch {
    throw new RefusedError(
      `This is Waybill's server package, which has no practice network, and ${home} is not a testnet or mainnet home. ` +
        'Make one with `waybill init --network testnet`, or practise with the desktop app or the ordinary package.',
    );
  }
}
