import { Radio, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { TYPING_PAUSE_MS } from '../../components/form/typing-pause.ts';
import type { ComposeForm } from '../form.ts';
import { PlaceInput } from './fields/place-input.tsx';
import { useKnownAddresses } from './fields/places.ts';

type Props = {
  form: ComposeForm;
  fieldError: string | undefined;
  judged: boolean;
  edit(changes: Partial<ComposeForm>): void;
};

/** Whether a failed step undoes the delivery, or hands the plain tokens to somebody. */
export function FailureChoice({ form, fieldError, judged, edit }: Props): ReactNode {
  const { onFailure, fallback, token } = form;
  const known = useKnownAddresses();
  const [rested] = useDebouncedValue(fallback, TYPING_PAUSE_MS);

  return (
    <>
      <Radio.Group
        label="If a step fails"
        value={onFailure}
        onChange={(choice) => edit({ onFailure: choice === 'fallback' ? choice : 'revert' })}
      >
        <Stack gap={8} mt={4}>
          <Radio
            value="revert"
            label="Revert the delivery"
            description="Nothing is delivered. The money stays in the account, or can be refunded."
          />
          <Radio
            value="fallback"
            label={`Hand the plain ${token} to a fallback address`}
            description="No step takes effect, and the transfer asks for your attention."
          />
        </Stack>
      </Radio.Group>

      {onFailure === 'fallback' && (
        <PlaceInput
          label="Fallback"
          placeholder="An address, or a name from the address book"
          places={known}
          value={fallback}
          error={judged || (fallback && fallback === rested) ? fieldError : undefined}
          onChange={(text) => edit({ fallback: text })}
        />
      )}
    </>
  );
}
