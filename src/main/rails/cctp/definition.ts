import { z } from 'zod';
import { httpUrl } from '../../../shared/config-fields.ts';
import { anyAddressSchema } from '../../../shared/families/addresses.ts';
import type { RailDefinition } from '../kit/definition.ts';
import { PRESETS } from './presets.ts';

const contractsSchema = z.strictObject({
  /** Circle's number for the chain. */
  domain: z.int().nonnegative(),
  /** TokenMessengerV2 and MessageTransmitterV2. On Solana they are programs. */
  messenger: anyAddressSchema,
  transmitter: anyAddressSchema,
});

const cctpSchema = z.strictObject({
  /** Circle's attestation service. */
  api: httpUrl,
  /** With `auto`, each transfer gets the speed that `routing` ranks first. */
  speed: z.enum(['auto', 'standard', 'fast']).default('auto'),
  contracts: z.record(z.string(), contractsSchema).default({}),
});

export type Contracts = z.output<typeof contractsSchema>;
export type CctpConfig = z.output<typeof cctpSchema>;

export const cctpDefinition = {
  name: 'cctp',
  display: {
    title: 'CCTP',
    holder: 'Burnt',
    held: 'Burnt, and not yet minted',
    stages: { funded: 'Burnt', delivered: 'Minted to the recipient' },
    ownStages: { attested: 'Attested by Circle' },
  },
  settings: cctpSchema,
  serviceSetting: 'api',
  trustedSettings: [],
  secrets: {},
  presets: PRESETS,
} as const satisfies RailDefinition<typeof cctpSchema>;
