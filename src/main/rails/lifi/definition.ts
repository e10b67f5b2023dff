import { z } from 'zod';
import { httpUrl } from '../../../shared/config-fields.ts';
import type { RailDefinition } from '../kit/definition.ts';
import { settlerFields } from '../oif/definition.ts';
import { PRESETS } from './presets.ts';

const lifiSchema = z.strictObject({
  ...settlerFields,
  api: httpUrl.default('https://order.li.fi'),
});

export const lifiDefinition = {
  name: 'lifi',
  display: { title: 'LI.FI' },
  settings: lifiSchema,
  serviceSetting: 'api',
  trustedSettings: [],
  secrets: {},
  presets: PRESETS,
} as const satisfies RailDefinition<typeof lifiSchema>;
