// A new chain's entry in config.json, with the id that its node gives.
import { z } from 'zod';
import type { ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { base58Bytes } from '../../../../shared/families/base58.ts';
import type { ExpiringFamily } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import type { SettingsChange } from '../../../../shared/settings.ts';
import { connect } from '../../../chains/evm/node.ts';
import { readFinal } from '../../../chains/evm/snapshot.ts';
import type { Reply } from '../../../chains/failover.ts';
import { postJsonRpc } from '../../../chains/json-rpc.ts';
import { hostOf } from './view.ts';

type NewChain = Extract<SettingsChange, { kind: 'add-chain' }>;
type Entry = NonNullable<ConfigInput['chains']>[string];

const TIMEOUT_MS = 15_000;

const ASK_ID: Record<ExpiringFamily, (url: string, signal: AbortSignal) => Promise<Reply<number>>> =
  {
    async tron(url, signal) {
      const { CHAIN_ID, walletProtocol } = await import('../../../chains/tron/node.ts');
      return walletProtocol(0).post(url, CHAIN_ID, signal);
    },

    async solana(url, signal) {
      const { idOfGenesis } = await import('../../../chains/solana/snapshot.ts');
      const hash = z.string().refine((text) => base58Bytes(text, 32));
      return postJsonRpc(url, ['getGenesisHash', [], hash.transform(idOfGenesis)], signal);
    },
  };

export async function readNewChain(change: NewChain): Promise<Entry> {
  const { chain, url, gasToken, family = 'evm' } = change;

  if (family === 'evm') {
    const finalityBlocks = change.finalityBlocks ?? undefined;
    const rpc = connect(chain, [url]);
    const id = Number(await rpc({ method: 'eth_chainId' }));
    await readFinal({ name: chain, rpc }, finalityBlocks);
    return { id, rpc: [url], tokens: {}, gasToken, finalityBlocks };
  }

  const reply = await ASK_ID[family](url, AbortSignal.timeout(TIMEOUT_MS));
  if (reply.kind !== 'answered') {
    throw new RefusedError(
      `${hostOf(url)} does not answer as a node of ${FAMILIES[family].title}: ${reply.reason}.`,
    );
  }
  return { kind: family, id: reply.result, rpc: [url], tokens: {} };
}
