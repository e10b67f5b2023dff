import type { ReactNode } from 'react';
import type { ChainSettings } from '../../../shared/settings.ts';
import { DAY_MS } from '../../../shared/words.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { gweiField, wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { SettingsForm } from '../settings-form.tsx';
import { Topic } from '../topic.tsx';
import { ExplorerInput, explorerField } from './explorer-input.tsx';
import { FinalityInput, finalityField } from './finality-input.tsx';

export function ChainForm({ chain }: { chain: ChainSettings }): ReactNode {
  const fields = useFields({
    explorer: explorerField(chain),
    maxFeeGwei: gweiField(chain.maxFeeGwei),
    replaceAfterSeconds: wholeField(chain.replaceAfterSeconds, 1, DAY_MS / 1_000),
    finalityBlocks: finalityField(chain.finalityBlocks),
  });

  return (
    <Topic
      title="Explorer, gas and finality"
      about={`Gas on this chain is paid in ${chain.gasToken}.`}
    >
      <SettingsForm
        fields={fields}
        describe={(values) => ({ kind: 'chain', chain: chain.name, ...values })}
      >
        <ExplorerInput {...fields.bind('explorer')} />
        <SettingInput
          label="Gas price cap"
          unit="gwei"
          description="No payment offers more."
          {...fields.bind('maxFeeGwei')}
        />
        <SettingInput
          label="Raise the offer after"
          unit="seconds"
          description="For a transaction still in no block."
          {...fields.bind('replaceAfterSeconds')}
        />
        <FinalityInput {...fields.bind('finalityBlocks')} />
      </SettingsForm>
    </Topic>
  );
}
