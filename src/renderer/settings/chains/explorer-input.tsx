import type { TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ChainBasics } from '../../../shared/settings.ts';
import type { Field } from '../../components/form/use-fields.ts';
import { optional, urlField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';

export function explorerField({ explorer }: Pick<ChainBasics, 'explorer'>): Field<string | null> {
  return optional(urlField(explorer ?? '', ['https']));
}

export function ExplorerInput(input: TextInputProps): ReactNode {
  return (
    <SettingInput
      label="Explorer"
      placeholder="https://"
      description="Where links to transactions lead."
      {...input}
    />
  );
}
