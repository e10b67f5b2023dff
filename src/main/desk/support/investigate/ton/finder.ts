import type { Finder } from '../finder.ts';
import { byTonHash, byTonWallet } from './discover.ts';
import { scanWallet } from './scan.ts';

export const tonFinder: Finder<'ton'> = {
  byTxId: byTonHash,
  byAddress: byTonWallet,
  scan: scanWallet,
  outflows: null,
  scanUnit: 'logical time',
  // TON has no mempool to read. What lands later is past the checkpoint, and blocks paying again.
  countPending: async () => 0,
};
