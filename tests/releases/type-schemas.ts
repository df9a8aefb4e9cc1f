import { join } from "node:path";
import ts from "typescript";
import { packageRoot } from "@/server/platform/package-root";
import type { Schema } from "./compare";

export interface Exported {
  /** What the name is at run time: a function, a constant, or a class with its constructor and instances. */
  value?: Schema;
  type?: Schema;
}

const PRIMITIVES = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.Null, "null"],
] as const;

/** The exports of each TypeScript file, as the compiler sees them. Private members are left out. */
export function exportsOf(files: string[]): Record<string, Exported>[] {
  const paths = files.map((file) => join(packageRoot, file));
  const program = ts.createProgram(paths, {
    strict: true,
    types: [],
    lib: ["lib.es2023.d.ts"],
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    paths: { "@/*": [join(packageRoot, "*")] },
  });
  const checker = program.getTypeChecker();

  /** `within` holds the types that contain this one. A type that contains itself, such as JSON, is cut off there. */
  function schemaOf(type: ts.Type, within: ts.Type[] = []): Schema {
    const inner = (other: ts.Type) => schemaOf(other, [...within, type]);
    if (within.includes(type)) return {};
    if (type.flags & ts.TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      if (constraint !== type) return constraint ? inner(constraint) : {};
    }
    if (type.isUnion())
      return { anyOf: type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined)).map(inner) };
    if (type.isStringLiteral()) return { const: type.value };
    const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
    if (primitive) return { type: primitive[1] };
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return {};
    if (checker.isArrayLikeType(type)) return { type: "array", items: inner(type.getNumberIndexType()!) };
    if (type.symbol?.name === "Promise") return { type: "promise", items: inner(checker.getAwaitedType(type)!) };

    const fields = (symbols: readonly ts.Symbol[], nameOf: (symbol: ts.Symbol, index: number) => string): Schema => ({
      type: "object",
      properties: Object.fromEntries(
        symbols.map((one, index) => [nameOf(one, index), inner(checker.getTypeOfSymbol(one))]),
      ),
      required: symbols.flatMap((one, index) => (isOptional(one) ? [] : [nameOf(one, index)])),
    });
    const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    if (signature) {
      const input = fields(signature.parameters, (_, index) => String(index));
      return { type: "function", call: { input, output: inner(signature.getReturnType()) } };
    }
    const values = type.getStringIndexType();
    return {
      ...fields(type.getProperties().filter(isPublic), ({ name }) => name),
      additionalProperties: values && inner(values),
    };
  }

  function isOptional({ flags, valueDeclaration: node }: ts.Symbol): boolean {
    return (
      Boolean(flags & ts.SymbolFlags.Optional) ||
      Boolean(node && ts.isParameter(node) && checker.isOptionalParameter(node))
    );
  }

  function describe(exported: ts.Symbol): Exported {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = symbol.flags & ts.SymbolFlags.Value && !exported.declarations?.some(ts.isTypeOnlyExportDeclaration);
    return {
      ...(isValue ? { value: schemaOf(checker.getTypeOfSymbol(symbol)) } : {}),
      ...(symbol.flags & ts.SymbolFlags.Type ? { type: schemaOf(checker.getDeclaredTypeOfSymbol(symbol)) } : {}),
    };
  }

  return paths.map((path) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!);
    return Object.fromEntries(symbols.map((symbol) => [symbol.name, describe(symbol)]));
  });
}

function isPublic({ name, valueDeclaration: node }: ts.Symbol): boolean {
  const isHidden = node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  // The compiler names a member whose key is a symbol `__@iterator@12`.
  return !isHidden && !/^(#|__@)/.test(name);
}
