import { must } from '../../../shared/collections.ts';
import type { ConfigInput } from '../../../shared/config.ts';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import { PRACTICE_TON_CHAINS } from '../../../shared/practice-network.ts';
import { onChange } from '../evm/chain.ts';
import { json } from '../loopback.ts';
import type { Protocol } from '../protocol.ts';
import { startRoutine } from '../routine.ts';
import { tonAddresses } from '../ton/addresses.ts';
import { GENESIS_LT } from '../ton/bridge.ts';
import { openTon } from '../ton/thread.ts';
import { SETTINGS } from './contracts.ts';
import { describeTac, installTac } from './genesis.ts';
import { followLayer } from './ledger.ts';
import { openBook } from './operations.ts';
import { createRelayer } from './relayer.ts';
import { createSequencer } from './sequencer.ts';

// Blocks wake the relayer. This interval retries payouts that had to wait for the next second.
const REST_MS = 500;

export const tac: Protocol = {
  name: 'tac',
  chains: ['tac'],
  install: installTac,

  async start({ home, chains, solverMode, secondsAhead, serve }) {
    const chain = must(chains[0]);
    const ton = openTon({ home, secondsAhead, onBlock: () => relaying.wake() });
    const readLedger = followLayer(chain);
    const readBook = openBook(ton, readLedger);
    const relay = createRelayer(chain, ton, readBook);

    const rpc = await serve('ton', async ({ method, url, body }) => {
      if (method === 'POST') return ton.call('answerRpc', body);
      return url.pathname === '/api/v3/transactions'
        ? ton.call('findTransaction', url.searchParams.get('hash') ?? '')
        : json(405, { error: 'Send JSON-RPC by POST.' });
    });
    const sequencer = createSequencer(chain, ton, readBook);
    const sequencers = [
      `${await serve('tac sequencer 1', sequencer)}/`,
      `${await serve('tac sequencer 2', sequencer)}/`,
    ];

    const relaying = startRoutine('tac relayer', REST_MS, async () => {
      if (solverMode() === 'off') return;
      if (ton.isInUse() || (await readLedger()).sent.size > 0) await relay();
    });
    onChange(chain, relaying.wake);

    return {
      rails: { tac: { sequencers, settings: { ton: tonAddresses().settings, tac: SETTINGS } } },
      extend: (config) => withTon(config, rpc),
      applyClock: ton.applyClock,

      async applySolverMode() {
        await relaying.settled();
        relaying.wake();
      },

      async stop() {
        await relaying.stop();
        await ton.stop();
      },
    };
  },
};

function withTon(config: ConfigInput, rpc: string): ConfigInput {
  const { usdt, pass, treasury: address } = tonAddresses();
  const { kind, id, tokens: listed } = PRACTICE_TON_CHAINS.ton;
  const tokens = {
    USDT: { address: usdt, ...listed.USDT },
    TON: { address: NATIVE_TON, ...listed.TON },
    PASS: { address: pass, ...listed.PASS },
  };

  const { chains = {}, accounts = {} } = config;
  return {
    ...config,
    chains: {
      ...chains,
      tac: { ...must(chains.tac), ...describeTac() },
      ton: { kind, id, rpc: [rpc], index: `${rpc}/api/v3`, booksFrom: GENESIS_LT, tokens },
    },
    accounts: {
      ...accounts,
      treasury: { ...must(accounts.treasury), ton: { address, wallet: 'v5r1' } },
    },
  };
}
