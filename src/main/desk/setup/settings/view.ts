import { addressesOf, type Config, chainsOf } from '../../../../shared/config.ts';
import type { Family } from '../../../../shared/families/family.ts';
import type { ChainConfig } from '../../../../shared/families/registry.ts';
import { approverNames } from '../../../../shared/policy.ts';
import type { ChainBasics, ChainNodes, SettingsView } from '../../../../shared/settings.ts';
import { railsIn } from '../../../rails/registry.ts';
import { presetsFor } from '../../presets/add-chain.ts';
import { policyInWords } from './policy-words.ts';

export function viewSettings(config: Config, folder: string): SettingsView {
  const { network, accounts, defaults, fees, repeats, large, routing, rails } = config;
  const chains = {
    evm: Object.entries(chainsOf(config, 'evm')).map(([name, chain]) => ({
      ...basicsOf(name, chain),
      maxFeeGwei: chain.maxFeeGwei,
      replaceAfterSeconds: chain.replaceAfterSeconds,
      feeds: Object.entries(chain.feeds ?? {}).map(([currency, feed]) => ({ currency, ...feed })),
      finalityBlocks: chain.finalityBlocks ?? null,
    })),
    ton: Object.entries(chainsOf(config, 'ton')).map(([name, chain]) => nodesOf(name, chain)),
    tron: Object.entries(chainsOf(config, 'tron')).map(([name, chain]) => ({
      ...basicsOf(name, chain),
      maxFeeTrx: chain.maxFeeTrx,
    })),
    solana: Object.entries(chainsOf(config, 'solana')).map(([name, chain]) => ({
      ...basicsOf(name, chain),
      maxPriorityFee: chain.maxPriorityFee,
    })),
  } satisfies Record<Family, ChainNodes[]>;

  return {
    network,
    folder,
    defaults,
    fees,
    repeats,
    large,
    ...(config.timeZone && { timeZone: config.timeZone }),
    routing,
    accounts: Object.entries(accounts).map(([name, { policy, signer, ...account }]) => ({
      name,
      address: addressesOf(account)[0],
      tron: account.tron?.address ?? null,
      solana: account.solana?.address ?? null,
      signer: signer.kind,
      autoRefund: account.autoRefund ?? false,
      policy: policy ? policyInWords(policy) : [],
      quorum: policy?.approvals
        ? {
            required: policy.approvals.required,
            approvers: approverNames(policy.approvals),
          }
        : null,
    })),
    chains: chains.evm,
    tonChains: chains.ton,
    tronChains: chains.tron,
    solanaChains: chains.solana,
    presets: presetsFor(config),
    rails: railsIn(config).map(({ definition: { name, serviceSetting }, settings }) => ({
      name,
      configured: settings !== undefined,
      hosts: [(serviceSetting && settings?.[serviceSetting]) ?? []].flat().map(String).map(hostOf),
      allowUnverified: settings?.allowUnverified ?? false,
    })),
    eco: rails.eco ? viewEco(rails.eco) : null,
    tac: rails.tac ? { ...rails.tac, sequencers: rails.tac.sequencers.map(hostOf) } : null,
  };
}

function nodesOf(name: string, { id, rpc }: ChainConfig): ChainNodes {
  return { name, id, nodes: rpc.map(hostOf) };
}

function basicsOf(name: string, chain: ChainConfig): ChainBasics {
  return {
    ...nodesOf(name, chain),
    tokens: Object.entries(chain.tokens).map(([token, listing]) => ({ token, ...listing })),
    gasToken: chain.gasToken,
    explorer: chain.explorer ?? null,
  };
}

function viewEco({
  api,
  polymer,
  ...rest
}: NonNullable<Config['rails']['eco']>): SettingsView['eco'] {
  return {
    ...rest,
    ...(polymer && { polymer: { ...polymer, api: new URL(polymer.api).origin } }),
    service: api ? hostOf(api) : null,
  };
}

/** Providers put their keys in the path, the query or the password. */
export function hostOf(url: string): string {
  return new URL(url).host;
}
