import { pad, parseAbi, parseEther } from 'viem';
import type { PracticeEvmChain } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { addressOfContract, callTo, deploy, isDeployed, loadArtifact } from '../evm/contracts.ts';
import { addressOfRole, giveGas, setUpAs } from '../evm/roles.ts';
import { deployToken, ISSUER, TETHER_HOME } from '../evm/tokens.ts';

/** As LayerZero numbers the chains that these mirror. */
export const EIDS: Partial<Record<PracticeEvmChain, number>> = {
  ethereum: 30_101,
  arbitrum: 30_110,
};

export const RELAYER_ROLE = 'usdt0 relayer';

export const ENDPOINT = addressOfContract('usdt0 endpoint');
export const OFT = addressOfContract('usdt0 oft');

export const endpoint = loadArtifact('PracticeEndpoint');
const oft = loadArtifact('PracticeOft');

const FEE = parseEther('0.0002');

/** More than all the USDT that the other chain's treasury and solvers start with. */
const LOCKED = 100_000_000_000n * 10n ** 6n;

const TOKEN_ABI = parseAbi([
  'function mint(address to, uint256 amount)',
  'function setOFTContract(address oft)',
]);

export async function installContracts(chain: Chain): Promise<void> {
  if (await isDeployed(chain, OFT)) return;

  // A chain that an older version made has no such token.
  const token = addressOfContract('USDT');
  if (!(await isDeployed(chain, token))) await deployToken(chain, 'USDT');

  await deploy(chain, RELAYER_ROLE, loadArtifact('PracticeSolver'), [addressOfRole(RELAYER_ROLE)]);
  await giveGas(chain, RELAYER_ROLE);

  const locks = chain.name === TETHER_HOME;
  const operator = addressOfContract(RELAYER_ROLE);
  await deploy(chain, 'usdt0 endpoint', endpoint, [EIDS[chain.name], operator, FEE]);
  await deploy(chain, 'usdt0 oft', oft, [token, ENDPOINT, locks, addressOfRole(ISSUER)]);

  const others = Object.values(EIDS).filter((eid) => eid !== EIDS[chain.name]);
  await setUpAs(chain, ISSUER, [
    ...others.map((eid) => callTo(OFT, oft.abi, 'setPeer', eid, pad(OFT))),
    locks
      ? callTo(token, TOKEN_ABI, 'mint', OFT, LOCKED)
      : callTo(token, TOKEN_ABI, 'setOFTContract', OFT),
  ]);
}
