import { z } from 'zod';
import type { LiveNetwork } from '../../../shared/config.ts';
import type { RailDisplay } from '../../../shared/rails.ts';
import type { ApiKeyName } from '../../../shared/secrets.ts';

/**
 * What a rail says of itself, as plain data. Every command loads it to parse config.json, so a
 * definition must not import the rail's code, viem or any other slow library.
 */
export type RailDefinition<Settings extends z.ZodObject> = {
  /** It is stored in every plan, so it can never change. */
  name: string;
  display: RailDisplay;
  /** The schema of `rails.NAME` in config.json. */
  settings: Settings;
  /** The setting that holds its service's URL, or a list of them. Null where it needs only the chains. */
  serviceSetting: keyof Settings['shape'] | null;
  /** Other settings that say whom it trusts, besides `contracts`. A change needs a new check-up. */
  trustedSettings: readonly (keyof Settings['shape'])[];
  /** Titles by environment variable. Its own service's key comes first. */
  secrets: Record<ApiKeyName, string>;
  /** What `waybill init` and `chains add` write. Null where the rail is not on that network. */
  presets: Record<LiveNetwork, z.input<Settings> | null>;
};

/** What config.json may say of any rail that has a service. */
export const serviceFields = {
  /** How many quotes it may be asked for in a minute, where that is not what its vendor documents. */
  quotesPerMinute: z.int().min(1).optional(),
  /** Lets it be used on mainnet with quotes that cannot be checked in full. */
  allowUnverified: z.boolean().optional(),
};
