import type { ReactNode } from 'react';
import { Checkbox, type ValueProps } from '../ui/fields';
import { Notice } from '../ui/Notice';
import type { Risk } from '../wallet/risks/risk';

/** An acknowledgement is of the very words that were shown, so a new warning needs a new one. */
const wordsOf = (risks: readonly Risk[]): string => JSON.stringify(risks);

const isRefusal = ({ kind }: Risk): boolean => kind === 'refusal';

export function areAccepted(risks: readonly Risk[], acknowledged: string): boolean {
  return risks.length === 0 || (!risks.some(isRefusal) && wordsOf(risks) === acknowledged);
}

export function Risks(props: ValueProps<string> & { risks: readonly Risk[] }): ReactNode {
  const { risks, value: acknowledged, onChange } = props;
  return (
    <>
      {risks.map((risk, at) => (
        <Notice key={at} tone={isRefusal(risk) ? 'bad' : 'warn'} title={risk.title}>
          <p>{risk.text}</p>
        </Notice>
      ))}
      {risks.length > 0 && !risks.some(isRefusal) && (
        <Checkbox
          label="I understand the risk"
          value={areAccepted(risks, acknowledged)}
          onChange={(isChecked) => onChange(isChecked ? wordsOf(risks) : '')}
        />
      )}
    </>
  );
}
