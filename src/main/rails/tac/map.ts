import type { Config } from '../../../shared/config.ts';
import { parseAnyAddress } from '../../../shared/families/addresses.ts';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import { orRefuse } from '../../../shared/parsed.ts';
import type { Chains } from '../../chains/views.ts';
import type { Journal } from '../../journal/model/journal.ts';
import { decode, encode } from '../../journal/model/json.ts';
import { readPreference, writePreference } from '../../journal/queries/preferences.ts';
import { settingsOf } from './layer.ts';
import type { Mapping } from './mapping.ts';

/**
 * A token's or an NFT's address on the other side of TAC's bridge. The answer never changes for one
 * deployment of the bridge, and so is kept in the home under that deployment's name.
 */
export async function mapOverBridge(
  { config, chains, journal: { db } }: { config: Config; chains: Chains; journal: Journal },
  text: string,
  item: bigint | undefined,
): Promise<Mapping> {
  const address = /^(ton|native)$/i.test(text) ? NATIVE_TON : orRefuse(parseAnyAddress(text));
  const { settings } = settingsOf(config);
  const key = ['map', config.network, settings.ton, settings.tac, address, item].join(' ');

  const kept = await readPreference(db, key);
  if (kept !== null) return decode(kept);

  const [{ openBridge }, { mapAddress }] = await Promise.all([
    import('./sdk.ts'),
    import('./mapping.ts'),
  ]);
  const mapping = await mapAddress(await openBridge(chains.views(), config), address, item);

  await writePreference(db, key, encode(mapping));
  return mapping;
}
