import type { ReactNode } from 'react';
import type { SettingsView } from '../../../shared/settings.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { SettingsForm } from '../settings-form.tsx';
import { Topic } from '../topic.tsx';
import { ExplorerInput, explorerField } from './explorer-input.tsx';

export function TronForm({ chain }: { chain: SettingsView['tronChains'][number] }): ReactNode {
  const fields = useFields({
    explorer: explorerField(chain),
    maxFeeTrx: wholeField(chain.maxFeeTrx, 1, 15_000),
  });

  return (
    <Topic
      title="Explorer and fees"
      about="Energy and bandwidth that are not staked are paid in TRX."
    >
      <SettingsForm
        fields={fields}
        describe={(values) => ({ kind: 'tron-chain', chain: chain.name, ...values })}
      >
        <ExplorerInput {...fields.bind('explorer')} />
        <SettingInput
          label="Fee limit cap"
          unit="TRX"
          description="No transaction may burn more."
          {...fields.bind('maxFeeTrx')}
        />
      </SettingsForm>
    </Topic>
  );
}

export function SolanaForm({ chain }: { chain: SettingsView['solanaChains'][number] }): ReactNode {
  const fields = useFields({
    explorer: explorerField(chain),
    maxPriorityFee: wholeField(chain.maxPriorityFee, 0, 1_000_000_000),
  });

  return (
    <Topic
      title="Explorer and fees"
      about="Fees, and the rent of new token accounts, are paid in SOL."
    >
      <SettingsForm
        fields={fields}
        describe={(values) => ({ kind: 'solana-chain', chain: chain.name, ...values })}
      >
        <ExplorerInput {...fields.bind('explorer')} />
        <SettingInput
          label="Priority fee cap"
          inputMode="numeric"
          description="In micro-lamports for a compute unit. No payment offers more."
          {...fields.bind('maxPriorityFee')}
        />
      </SettingsForm>
    </Topic>
  );
}
