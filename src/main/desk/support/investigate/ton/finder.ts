import type { Finder } from '../finder.ts';
import { byTonHash, byTonWallet } from './discover.ts';
import { scanWallet } from './scan.ts';

export const tonFinder: Finder<'ton'> = {
  byTxId: byTonHash,
  byAddress: byTonWallet,
  scan: scanWallet,
  scanUnit: 'logical time',
  // TON shows no pool. What lands later is past the checkpoint, and stops the journal again.
  countPending: async () => 0,
};
