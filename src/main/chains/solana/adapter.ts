import { zip } from '../../../shared/collections.ts';
import type { ChainAdapter } from '../adapter.ts';
import { byReceipts } from '../expiring/receipts.ts';
import { asMint, readAccount, readAccounts, readRent, tokenBalance } from './accounts.ts';
import { slotBefore, solanaReceipts } from './history.ts';
import { SYSTEM_PROGRAM } from './programs.ts';
import { readHolders, readPayees } from './recipients.ts';
import { clockAt, watchSolana } from './snapshot.ts';

const TOKEN_ACCOUNT_BYTES = 165;

export const solanaAdapter: ChainAdapter<'solana'> = {
  connect: watchSolana,
  ping: ({ node }) => node.ask(...clockAt('confirmed')),
  missingFeatures: async () => [],
  blockBefore: slotBefore,

  async balances(chain, holder) {
    const tokens = Object.entries(chain.config.tokens).map(
      async ([token, { address, decimals }]) => ({
        token,
        decimals,
        amount: await tokenBalance(chain, address, holder),
      }),
    );
    const [account, rent, held] = await Promise.all([
      readAccount(chain, holder),
      readRent(chain, TOKEN_ACCOUNT_BYTES),
      Promise.all(tokens),
    ]);
    // A new recipient's rent is some hundred times the fee.
    return { tokens: held, native: account?.lamports ?? 0n, costPerTransfer: rent };
  },

  async whyCannotSend(chain, address) {
    const { owner = SYSTEM_PROGRAM } = (await readAccount(chain, address)) ?? {};
    return owner === SYSTEM_PROGRAM
      ? null
      : `${address} belongs to the program ${owner} on ${chain.name}, so it cannot pay fees.`;
  },

  hasCode: async (chain, address) => (await readAccount(chain, address))?.executable ?? false,

  decimals: async (chain, tokens) =>
    zip(tokens, await readAccounts(chain, tokens)).map((each) => asMint(...each)?.decimals ?? null),
  // A mint has none. Anyone can publish metadata that calls a token USDC.
  symbol: async () => null,
  symbolMayBeOffChain: true,

  recipients: async (chain, holders) =>
    (await readHolders(chain, holders)).map(({ finding }) => finding),
  otherAddresses: async (chain, holders) =>
    (await readPayees(chain, holders)).map(({ account, owner }) => [account, owner ?? account]),

  ...byReceipts(solanaReceipts),

  async loadOutbox() {
    const [{ createOutbox }, { solanaDriver }] = await Promise.all([
      import('../expiring/outbox.ts'),
      import('./driver.ts'),
    ]);
    return createOutbox(solanaDriver);
  },
  loadAccountHistory: async () => (await import('./account-history.ts')).solanaHistory,
  loadEvidence: async () => (await import('./evidence.ts')).solanaEvidence,
};
