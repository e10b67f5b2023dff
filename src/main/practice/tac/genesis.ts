// What `tac` holds before anyone has used it.
import { type Address, keccak256, stringToHex } from 'viem';
import type { EvmChainConfig } from '../../../shared/families/evm.ts';
import { PRACTICE_TON_CHAINS } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { addressOfContract, callTo, deploy, isDeployed, loadArtifact } from '../evm/contracts.ts';
import { addressOfOwn, installOwn } from '../evm/own-contracts.ts';
import { addressOfRole, type Call, setUpAs } from '../evm/roles.ts';
import { KEEPER } from '../markets/keeper.ts';
import { installVault } from '../markets/vault.ts';
import { tonAddresses } from '../ton/addresses.ts';
import { BRIDGED_AT_GENESIS, USDT_INFO } from '../ton/bridge.ts';
import {
  type Blueprint,
  bridgedAddress,
  creationCodeOf,
  EXECUTOR,
  EXECUTOR_ROLE,
  LAYER,
  SETTINGS,
  TOKEN_UTILS,
  TON_ITSELF,
} from './contracts.ts';
import { COLLECTION_INFO, receiveCall } from './in-message.ts';
import { tacArtifact } from './package.ts';
import { FEES_IN_TAC, MAX_CALL_GAS } from './terms.ts';

const ADMIN_ROLE = 'tac admin';

export async function installTac(chain: Chain): Promise<void> {
  if (!(await isDeployed(chain, addressOfContract('tac-proxy')))) {
    await installLayer(chain);
    await setUpAs(chain, EXECUTOR_ROLE, [
      bridgeUsdt(addressOfRole('treasury'), BRIDGED_AT_GENESIS.treasury),
      bridgeUsdt(addressOfRole(KEEPER), BRIDGED_AT_GENESIS.keeper),
    ]);

    const firstDeposit = BRIDGED_AT_GENESIS.keeper / 11n;
    await installVault(chain, 'usdt-vault', bridgedAddress('token', tonAddresses().usdt), {
      reserve: BRIDGED_AT_GENESIS.keeper - firstDeposit,
      firstDeposit,
    });
    await deploy(chain, 'tac-proxy', loadArtifact('PracticeTacProxy'));
  }
  await installOwn(chain, 'TacActionProxy', [LAYER, addressOfOwn('ActionRunner')]);
}

/** What `tac` has in config.json that other chains have not. */
export function describeTac(): Pick<EvmChainConfig, 'gasToken' | 'tokens' | 'markets'> {
  const { tokens, markets } = PRACTICE_TON_CHAINS.tac;
  const { usdt, pass } = tonAddresses();

  return {
    gasToken: 'TAC',
    tokens: {
      USDT: { address: bridgedAddress('token', usdt), ...tokens.USDT },
      TON: { address: bridgedAddress('token', TON_ITSELF), ...tokens.TON },
      PASS: { address: bridgedAddress('collection', pass), ...tokens.PASS },
    },
    markets: {
      'usdt-vault': { ...markets['usdt-vault'], address: addressOfContract('usdt-vault') },
      'tac-proxy': { ...markets['tac-proxy'], address: addressOfContract('tac-proxy') },
    },
  };
}

async function installLayer(chain: Chain): Promise<void> {
  const [layer, settings] = [tacArtifact('layer'), tacArtifact('settings')];
  const tokenUtils = loadArtifact('PracticeTacTokens');
  const admin = addressOfRole(ADMIN_ROLE);
  const { pass, executor } = tonAddresses();

  // Their constructors would leave them unable to be initialised, other than behind a proxy.
  await chain.rpc('anvil_setCode', LAYER, layer.deployedBytecode);
  await chain.rpc('anvil_setCode', SETTINGS, settings.deployedBytecode);

  const blueprints = [
    await placeBlueprint(chain, 'token'),
    await placeBlueprint(chain, 'collection'),
  ];
  await deploy(chain, 'tac tokens', tokenUtils, blueprints);
  await deploy(chain, 'tac consensus', loadArtifact('PracticeTacConsensus'));

  const name = (key: string, address: Address): Call =>
    callTo(SETTINGS, settings.abi, 'setAddressSetting', keccak256(stringToHex(key)), address);

  await setUpAs(chain, ADMIN_ROLE, [
    callTo(LAYER, layer.abi, 'initialize', admin, addressOfContract('tac consensus')),
    callTo(LAYER, layer.abi, 'setTokenUtils', TOKEN_UTILS),
    callTo(LAYER, layer.abi, 'setProtocolFee', FEES_IN_TAC.protocol),
    callTo(SETTINGS, settings.abi, 'initialize', admin),
    name('CrossChainLayerAddress', LAYER),
    name('TokenUtilsAddress', TOKEN_UTILS),
    callTo(SETTINGS, settings.abi, 'setTrustedEVMExecutors', [EXECUTOR]),
    callTo(SETTINGS, settings.abi, 'setTrustedTVMExecutors', [executor]),
    callTo(TOKEN_UTILS, tokenUtils.abi, 'createERC721', { ...COLLECTION_INFO, ton: pass }),
  ]);
}

async function placeBlueprint(chain: Chain, blueprint: Blueprint): Promise<Address> {
  const address = addressOfContract(`tac ${blueprint} blueprint`);
  await chain.rpc('anvil_setCode', address, creationCodeOf(blueprint));
  return address;
}

/** TON's own genesis locks the jettons behind these. */
function bridgeUsdt(target: Address, amount: bigint): Call {
  const { usdt, executor } = tonAddresses();

  return receiveCall({
    operationId: keccak256(target),
    caller: executor,
    shardsKey: 0n,
    time: 0,
    call: { target, methodName: '', arguments: '0x', gasLimit: MAX_CALL_GAS },
    assets: [{ kind: 'jetton', master: usdt, info: USDT_INFO, amount }],
    executorFee: 0n,
  });
}
