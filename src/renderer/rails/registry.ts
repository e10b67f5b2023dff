// What the screens add for particular rails. A rail needs no entry here.
import type { ComponentType } from 'react';
import type { SettingsView } from '../../shared/settings.ts';
import type { NetworkView } from '../../shared/views.ts';
import { familyOn } from '../api/network.ts';
import { EcoSettings } from './eco/settings.tsx';
import { AddressMap } from './tac/address-map.tsx';
import { TacSettings } from './tac/settings.tsx';

/** The sections that end Settings › Rails, by rail. */
export const RAIL_SECTIONS: Record<string, ComponentType<SettingsView>> = {
  eco: EcoSettings,
  tac: TacSettings,
};

/** The sections that end a chain's page in Settings, by rail. */
export const CHAIN_SECTIONS: Record<string, ComponentType<{ chain?: string }>> = {
  tac: AddressMap,
};

/** The chain that runs the actions of a payment to `chain`, where that runs none itself. */
export function stopOnTheWay(network: NetworkView, chain: string): string | undefined {
  return familyOn(network, chain) === 'ton' ? network.bridge?.tac : undefined;
}
