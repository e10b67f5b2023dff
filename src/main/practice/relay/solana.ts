import { hexToBytes } from 'viem';
import { PRACTICE_SOLANA, THIEF } from '../../../shared/practice-network.ts';
import {
  addressFrom,
  bytesOf,
  solanaAddressOf,
  UNSERVED_WALLET,
  usdcMint,
} from '../solana/addresses.ts';
import type { Solana } from '../solana/service.ts';
import { emptyLedger, type RelayChain } from './chain.ts';

/** As on mainnet, Relay's id for Solana is of its own choosing. */
const ID = 7_310_107;

// These import @solana/kit.
const loadDepository = (): Promise<typeof import('./solana-depository.ts')> =>
  import('./solana-depository.ts');
const loadPayouts = (): Promise<typeof import('./solana-payouts.ts')> =>
  import('./solana-payouts.ts');

export function onSolana(solana: Solana, now: () => number): RelayChain {
  const program = solanaAddressOf('relay depository');
  const ledger = emptyLedger();
  let entered = 0;

  solana.standIn(async () => [(await loadDepository()).depositoryAt(program)]);

  return {
    name: 'solana',
    id: ID,
    isEvm: false,
    tokens: [{ symbol: 'USDC', address: usdcMint(), ...PRACTICE_SOLANA.tokens.USDC }],
    depository: program,
    extraData: '0x',
    thief: addressFrom(Buffer.alloc(32, hexToBytes(THIEF))),
    unserved: UNSERVED_WALLET,
    parseAddress: (text) =>
      /^[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(text) && bytesOf(text).length === 32 ? text : undefined,
    time: async () => now(),
    isBusy: async () => solana.isInUse() && (await solana.open()).isHeld(),
    wouldPay: async (payout) => (await loadPayouts()).wouldPay(await solana.open(), payout),

    depositSteps: async (quoted, named) => ({
      deposit: (await loadDepository()).depositStep(program, quoted, named),
    }),

    async read() {
      if (!solana.isInUse()) return ledger;

      const [{ enterDeposits }, { enterPayout }, { history }] = await Promise.all([
        loadDepository(),
        loadPayouts(),
        solana.open(),
      ]);
      for (const landed of history.all.slice(entered)) {
        if (landed.meta.err !== null) continue;

        const seen = { txHash: landed.signature, chainId: ID, timestamp: landed.time };
        if (landed.keys.includes(program)) enterDeposits(ledger, landed, seen);
        enterPayout(ledger, landed, seen);
      }
      entered = history.all.length;
      return ledger;
    },

    async pay(payouts) {
      const [{ pay }, chain] = await Promise.all([loadPayouts(), solana.open()]);
      for (const payout of payouts) pay(chain, payout);
    },
  };
}
