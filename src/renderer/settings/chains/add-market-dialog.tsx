import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { parseAddress } from '../../../shared/address.ts';
import type { MarketConfig, MarketKind } from '../../../shared/families/evm.ts';
import { CHAIN_NAME } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { MARKET_NAMES } from '../../format/markets.ts';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';

type NewMarket = MarketConfig & { id: string };

const KINDS = Object.entries(MARKET_NAMES).map(([value, label]) => ({ value, label }));

const CONTRACTS: Record<MarketKind, string> = {
  'uniswap-v3': 'The first SwapRouter. SwapRouter02 does not work.',
  'aave-v3': 'The Pool.',
  erc4626: 'An ERC-4626 vault.',
  weth: 'The token that wraps this chain’s coin, like WETH.',
  contract: 'Any contract that a call is to name.',
};

export function AddMarketDialog({ chain, onClose }: { chain: string; onClose(): void }): ReactNode {
  const fields = useFields<NewMarket>({
    id: textField('', CHAIN_NAME, 'Use lower-case letters, digits and hyphens, like usdc-vault.'),
    kind: { initial: 'erc4626', parse: (text) => ({ value: text as MarketKind }) },
    address: { initial: '', parse: parseAddress },
  });
  const add = useChange(
    ({ id, ...market }: NewMarket) => ({ kind: 'add-market', chain, id, market }),
    onClose,
  );

  return (
    <FormDialog
      title={`Add a market on ${properName(chain)}`}
      submit="Add the market"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SettingInput
        label="Name"
        description="As actions will name it."
        data-autofocus
        {...fields.bind('id')}
      />
      <NativeSelect label="Kind" data={KINDS} {...fields.bind('kind')} />
      <SettingInput
        label="Contract address"
        description={CONTRACTS[fields.bind('kind').value as MarketKind]}
        styles={HEX_INPUT}
        {...fields.bind('address')}
      />
      <Notice tone="neutral" title="Take the address from the market’s own site">
        Actions can hand it money, even from an account that pays only the address book.
      </Notice>
    </FormDialog>
  );
}
