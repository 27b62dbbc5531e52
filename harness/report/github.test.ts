import { formatAnnotation } from './github';

test("a user's text can neither end an annotation's properties nor start another command", () => {
  const annotation = {
    file: 'a,b.yaml',
    line: 2,
    title: 'x::y,z=100%',
    lines: ['50%', '::warning::no'],
  };
  expect(formatAnnotation(annotation, '')).toBe(
    '::error file=a%2Cb.yaml,line=2,title=x%3A%3Ay%2Cz=100%25::50%25%0A::warning::no',
  );
});

test('one without a place has only its title', () => {
  expect(formatAnnotation({ title: 'Gate', lines: ['Too low'] })).toBe(
    '::error title=Gate::Too low',
  );
});
