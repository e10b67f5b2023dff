import { orFailure } from '../../../shared/errors.ts';
import { NATIVE_TRX } from '../../../shared/families/tron.ts';
import type { ChainAdapter } from '../adapter.ts';
import { byReceipts } from '../expiring/receipts.ts';
import { plainSymbol } from '../symbol.ts';
import { readAccount, readPrices, whyCannotSend } from './account.ts';
import { balanceOf, hasCode, isBlacklisted, TRC20, tryRead } from './contracts.ts';
import { blockSchema } from './node.ts';
import { tronReceipts } from './receipts.ts';
import { blockBefore, watchTron } from './snapshot.ts';

/** A payment of USDT to a new holder, with the margin of its fee limit. */
const ENERGY_PER_TRANSFER = 165_000n;

export const tronAdapter: ChainAdapter<'tron'> = {
  connect: watchTron,
  ping: ({ node }) => node.ask('wallet/getblock', { detail: false }, blockSchema),
  missingFeatures: async ({ logs }) =>
    'failure' in (await orFailure(() => logs.readHead())) ? ['logs'] : [],
  blockBefore,

  async balances(chain, holder) {
    const tokens = Object.entries(chain.config.tokens).map(
      async ([token, { address, decimals }]) => ({
        token,
        decimals,
        amount: await balanceOf(chain, address, holder),
      }),
    );
    const [account, prices, held] = await Promise.all([
      readAccount(chain, holder),
      readPrices(chain),
      Promise.all(tokens),
    ]);
    return {
      tokens: held,
      native: account?.balance ?? 0n,
      costPerTransfer: ENERGY_PER_TRANSFER * prices.energy,
    };
  },
  whyCannotSend,
  hasCode,

  decimals: (chain, tokens) =>
    Promise.all(
      tokens.map((token) => tryRead(chain, token, { abi: TRC20, functionName: 'decimals' })),
    ),
  async symbol(chain, token) {
    const symbol = await tryRead(chain, token, { abi: TRC20, functionName: 'symbol' });
    return symbol && plainSymbol(symbol);
  },
  symbolMayBeOffChain: false,

  // Tether's blacklist stops only the sender, so a listed recipient is paid and cannot spend.
  recipients: (chain, holders) =>
    Promise.all(
      holders.map(async ({ token, holder, isFreezable }) => {
        if (token === NATIVE_TRX) {
          const reason = 'is a contract, which a transfer of TRX cannot pay';
          return (await hasCode(chain, holder)) ? { kind: 'unpayable', reason } : null;
        }
        const isFrozen = await isBlacklisted(chain, token, holder);
        if (isFrozen) return { kind: 'frozen', isRefused: false };
        return isFrozen === null && isFreezable ? { kind: 'unchecked' } : null;
      }),
    ),
  otherAddresses: null,

  ...byReceipts(tronReceipts),

  async loadOutbox() {
    const [{ createOutbox }, { tronDriver }] = await Promise.all([
      import('../expiring/outbox.ts'),
      import('./driver.ts'),
    ]);
    return createOutbox(tronDriver);
  },
  loadAccountHistory: async () => (await import('./account-history.ts')).tronHistory,
  loadEvidence: async () => (await import('./evidence.ts')).tronEvidence,
};
