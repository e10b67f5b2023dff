import { createRequire } from 'node:module';
import type { TonAddress } from '../../../shared/families/ton-address.ts';

export type TonAddresses = Record<
  'settings' | 'usdt' | 'pass' | 'executor' | 'treasury',
  TonAddress
>;

/** Worked out by the build, so they are known before TON has booted. */
export function tonAddresses(): TonAddresses {
  return createRequire(import.meta.url)('#out/artifacts/TonAddresses.json');
}
