import type { ChainAdapter } from '../adapter.ts';
import { behind } from '../node-errors.ts';
import { readBalances } from './balances.ts';
import { decimalsOf, symbolOf } from './erc20.ts';
import { missingFeatures } from './features.ts';
import { readFreezes } from './frozen.ts';
import { blockBefore, readMined } from './mined.ts';
import { tryReadAll } from './multicall.ts';
import { readBlock, readCode, watchEvm } from './snapshot.ts';

export const evmAdapter: ChainAdapter<'evm'> = {
  connect: watchEvm,
  ping: (chain) => readBlock(chain, 'latest'),
  missingFeatures,
  blockBefore,
  balances: readBalances,
  whyCannotSend: null,
  hasCode: async (chain, address) => (await readCode(chain, address)) !== '0x',

  async decimals(chain, tokens) {
    const answers = await tryReadAll(chain, tokens.map(decimalsOf));
    return answers.map((answer) => (answer === null ? null : Number(answer)));
  },
  symbol: async (chain, token) => (await tryReadAll(chain, [symbolOf(token)]))[0] ?? null,
  symbolMayBeOffChain: false,

  recipients: readFreezes,
  otherAddresses: null,

  outcomesOf: (chain, hashes) =>
    Promise.all(hashes.map(async (hash) => (await readMined(chain, hash))?.outcome ?? null)),

  async wasPaidBy(chain, hash, { token, holder }) {
    const tx = await readMined(chain, hash);
    if (!tx) throw behind(chain.name);

    return (
      tx.from === holder ||
      tx.moves.some(
        ({ address, from, amount }) => address === token && from === holder && amount > 0n,
      )
    );
  },

  loadOutbox: async () => (await import('./outbox/outbox.ts')).evmOutbox,
  loadAccountHistory: async () => (await import('./account-history.ts')).evmHistory,
  loadEvidence: async () => (await import('./proofs/evidence.ts')).evmEvidence,
};
