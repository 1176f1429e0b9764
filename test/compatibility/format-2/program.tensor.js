import { bundled, bundledTensor } from "tensorc/runtime";
const tensor0 = bundledTensor({ dtype: "float32", shape: [2], split: null, bytes: "AAAgQQAAoEE=" });

const exported0 = bundled(2, { name: "center", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n", "d"], split: 0 }, position: { file: "program.tensor.ts", line: 7, column: 24, length: 1, lineText: "export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;" } }], position: { file: "program.tensor.ts", line: 7, column: 14, length: 6, lineText: "export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;" } }, [
  {
    outline: "tensor,",
    form: { kind: "tensor", dtype: "float32", split: 0 },
    captures: [tensor0],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const d = leaves[0].shape[1];
      return { leaves: [[n, d], [2]], results: [[n, 2]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const d = leaves[0].shape[1];
          const t = leaves[1].storage;
          if (!(2 === d)) {
            host.fail(["add needs shapes that broadcast, but ", "an operand is ", "[", n, ", ", d, "]", " and ", "an operand is ", "[", 2, "]"], {"file":"program.tensor.ts","line":7,"column":71,"length":34,"lineText":"export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;"}, undefined);
          }
          const x1 = host.retain(x);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t1 = Math.min(Math.min((Math.trunc((12 * n) / 131072) + 0), Math.max((Math.trunc((8 * n) / 256) + 0), 1)), 64);
          const t2 = t1 % 2 + 0;
          const t3 = Math.max((2 * (Math.trunc(t1 / 2) + 0) - 2 * (((t2 !== 0) && ((t2 < 0) !== false)) ? 1 : 0)), 1);
          const size = Math.trunc((n + t3 - 1) / t3) + 0;
          const size1 = Math.max(size, 1);
          const size2 = n + size1 - 1;
          const t4 = size1 === 0;
          const size3 = t4 ? 0 : (Math.trunc(size2 / (t4 ? 1 : size1)) + 0);
          const size4 = 8 * size3;
          const size5 = Math.max(size3, 1);
          const size6 = Math.min(Math.max((Math.trunc((12 * n) / 131072) + 0), 1), host.threads) + size5 - 1;
          const t5 = size5 === 0;
          const size7 = t5 ? 0 : (Math.trunc(size6 / (t5 ? 1 : size5)) + 0);
          const size8 = Math.max(size7, 1);
          const size9 = size8 + 1;
          const t6 = size8 === 0;
          const size10 = t6 ? 0 : (Math.trunc(size9 / (t6 ? 1 : size8)) + 0);
          const size11 = size10 + 63;
          const size12 = Math.trunc(size11 / 64) + 0;
          const size13 = 64 * size12;
          const size14 = Math.max(size13, 64);
          const size15 = size14 + 1;
          const t7 = size14 === 0;
          const size16 = t7 ? 0 : (Math.trunc(size15 / (t7 ? 1 : size14)) + 0);
          const size17 = size16 * size3;
          const size18 = Math.min(size1, 4096);
          const size19 = 12 * size3;
          const size20 = Math.trunc(size19 / 131072) + 0;
          const size21 = Math.max(size20, 1);
          const size22 = Math.min(size21, host.threads);
          const size23 = size22 + 1;
          const t8 = size22 === 0;
          const size24 = t8 ? 0 : (Math.trunc(size23 / (t8 ? 1 : size22)) + 0);
          const size25 = Math.max(size24, 1);
          const size26 = size25 + 1;
          const t9 = size25 === 0;
          const size27 = t9 ? 0 : (Math.trunc(size26 / (t9 ? 1 : size25)) + 0);
          const t10 = host.allocate(8);
          const partial = host.allocate(size4);
          host.launch(0, [x1, t10, partial], [size17, size16, size1, n, size14, size18, size27, size25, size3, fround(n)], "k_center", "program.tensor.ts:7");
          host.release(partial);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t11 = Math.min(Math.max((Math.trunc((12 * n) / 131072) + 0), 1), host.threads);
          const t12 = Math.max((Math.trunc((n + t11 - 1) / t11) + 0), 1);
          const size28 = Math.trunc((n + t12 - 1) / t12) + 0;
          const size29 = Math.max(size28, 1);
          const size30 = Math.min(Math.max((Math.trunc((12 * n) / 131072) + 0), 1), host.threads) + size29 - 1;
          const t13 = size29 === 0;
          const size31 = t13 ? 0 : (Math.trunc(size30 / (t13 ? 1 : size29)) + 0);
          const size32 = Math.max(size31, 1);
          const size33 = size32 + 1;
          const t14 = size32 === 0;
          const size34 = t14 ? 0 : (Math.trunc(size33 / (t14 ? 1 : size32)) + 0);
          const size35 = size34 + 63;
          const size36 = Math.trunc(size35 / 64) + 0;
          const size37 = 64 * size36;
          const size38 = Math.max(size37, 64);
          const size39 = size38 + 1;
          const t15 = size38 === 0;
          const size40 = t15 ? 0 : (Math.trunc(size39 / (t15 ? 1 : size38)) + 0);
          const size41 = size40 * size28;
          const t16 = Math.min(Math.max((Math.trunc((12 * n) / 131072) + 0), 1), host.threads);
          const t17 = host.allocate(8 * n);
          host.launch(1, [x1, t10, t, t17], [size41, size40, Math.max((Math.trunc((n + t16 - 1) / t16) + 0), 1), n, size38], "k_center1", "program.tensor.ts:7");
          host.release(x1);
          host.release(t10);
          return [{ storage: t17, shape: [n, 2] }];
        },
        kernels: { source: "", names: ["k_center","k_center1"], define() {
          const fround = Math.fround;
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const partial = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const n = scalars[3];
            const s2 = scalars[4];
            const s3 = scalars[5];
            const tasks1 = scalars[6];
            const s4 = scalars[7];
            const s5 = scalars[8];
            const s6 = scalars[9];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), n);
              const stripStart = s2 * (task % ((s === 0) ? 1 : s) + 0);
              const t1 = s3 === 0;
              const t2 = Math.max((chunkEnd - chunkStart), 0) + s3 - 1;
              const t3 = t1 ? 1 : s3;
              const t4 = t2 % t3 + 0;
              const blockEnd = t1 ? 0 : ((Math.trunc(t2 / t3) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s3 * block;
                const bottom = Math.min((top + s3), chunkEnd);
                const isFirst = block < 1;
                const t5 = 2 - stripStart;
                const t6 = t5 % 4 + 0;
                const bulkEnd = stripStart + 4 * (Math.trunc(t5 / 4) + 0) - 4 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0);
                for (let i = stripStart; i < bulkEnd; i += 4) {
                  let sum = 0;
                  let sum1 = 0;
                  let sum2 = 0;
                  let sum3 = 0;
                  for (let segment = top; segment < bottom; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), bottom);
                    let sum4 = 0;
                    let sum5 = 0;
                    let sum6 = 0;
                    let sum7 = 0;
                    for (let r = segment; r < segmentEnd; r++) {
                      sum4 = fround(sum4 + x[i + 2 * r]);
                      sum5 = fround(sum5 + x[i + 2 * r + 1]);
                      sum6 = fround(sum6 + x[i + 2 * r + 2]);
                      sum7 = fround(sum7 + x[i + 2 * r + 3]);
                    }
                    sum = fround(sum + sum4);
                    sum1 = fround(sum1 + sum5);
                    sum2 = fround(sum2 + sum6);
                    sum3 = fround(sum3 + sum7);
                  }
                  const t7 = 2 * chunk + i;
                  partial[t7] = isFirst ? sum : fround(((!isFirst) ? partial[t7] : 0) + sum);
                  const t8 = 2 * chunk + i + 1;
                  partial[t8] = isFirst ? sum1 : fround(((!isFirst) ? partial[t8] : 0) + sum1);
                  const t9 = 2 * chunk + i + 2;
                  partial[t9] = isFirst ? sum2 : fround(((!isFirst) ? partial[t9] : 0) + sum2);
                  const t10 = 2 * chunk + i + 3;
                  partial[t10] = isFirst ? sum3 : fround(((!isFirst) ? partial[t10] : 0) + sum3);
                }
                for (let i1 = bulkEnd; i1 < 2; i1++) {
                  let sum8 = 0;
                  for (let segment1 = top; segment1 < bottom; segment1 += 128) {
                    const segmentEnd1 = Math.min((segment1 + 128), bottom);
                    let sum9 = 0;
                    for (let r1 = segment1; r1 < segmentEnd1; r1++) {
                      sum9 = fround(sum9 + x[i1 + 2 * r1]);
                    }
                    sum8 = fround(sum8 + sum9);
                  }
                  const t11 = 2 * chunk + i1;
                  partial[t11] = isFirst ? sum8 : fround(((!isFirst) ? partial[t11] : 0) + sum8);
                }
              }
            }
            for (let task1 = 0; task1 < tasks1; task1++) {
              const chunkStart1 = s4 * task1;
              const chunkEnd1 = Math.min((chunkStart1 + s4), 2);
              const t12 = chunkEnd1 - chunkStart1;
              const t13 = t12 % 4 + 0;
              const bulkEnd1 = chunkStart1 + 4 * (Math.trunc(t12 / 4) + 0) - 4 * (((t13 !== 0) && ((t13 < 0) !== false)) ? 1 : 0);
              for (let i2 = chunkStart1; i2 < bulkEnd1; i2 += 4) {
                let sum10 = 0;
                let sum11 = 0;
                let sum12 = 0;
                let sum13 = 0;
                for (let segment2 = 0; segment2 < s5; segment2 += 128) {
                  const segmentEnd2 = Math.min((segment2 + 128), s5);
                  let sum14 = 0;
                  let sum15 = 0;
                  let sum16 = 0;
                  let sum17 = 0;
                  for (let chunk1 = segment2; chunk1 < segmentEnd2; chunk1++) {
                    sum14 = fround(sum14 + partial[i2 + 2 * chunk1]);
                    sum15 = fround(sum15 + partial[i2 + 2 * chunk1 + 1]);
                    sum16 = fround(sum16 + partial[i2 + 2 * chunk1 + 2]);
                    sum17 = fround(sum17 + partial[i2 + 2 * chunk1 + 3]);
                  }
                  sum10 = fround(sum10 + sum14);
                  sum11 = fround(sum11 + sum15);
                  sum12 = fround(sum12 + sum16);
                  sum13 = fround(sum13 + sum17);
                }
                out[i2] = fround(sum10 / s6);
                out[i2 + 1] = fround(sum11 / s6);
                out[i2 + 2] = fround(sum12 / s6);
                out[i2 + 3] = fround(sum13 / s6);
              }
              for (let i3 = bulkEnd1; i3 < chunkEnd1; i3++) {
                let sum18 = 0;
                for (let segment3 = 0; segment3 < s5; segment3 += 128) {
                  const segmentEnd3 = Math.min((segment3 + 128), s5);
                  let sum19 = 0;
                  for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2++) {
                    sum19 = fround(sum19 + partial[i3 + 2 * chunk2]);
                  }
                  sum18 = fround(sum18 + sum19);
                }
                out[i3] = fround(sum18 / s6);
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center1(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const in1 = new Float32Array(arrays[1].buffer);
            const in2 = new Float32Array(arrays[2].buffer);
            const out = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const n = scalars[3];
            const s2 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), n);
              const stripStart = s2 * (task % ((s === 0) ? 1 : s) + 0);
              for (let i = chunkStart; i < chunkEnd; i++) {
                for (let j = stripStart; j < 2; j++) {
                  const t1 = 2 * i + j;
                  out[t1] = fround(fround(x[t1] - in1[j]) + in2[j]);
                }
              }
            }
          }
          return [k_center, k_center1];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const d = leaves[0].shape[1];
          const t = leaves[1].storage;
          if (!(2 === d)) {
            host.fail(["add needs shapes that broadcast, but ", "an operand is ", "[", n, ", ", d, "]", " and ", "an operand is ", "[", 2, "]"], {"file":"program.tensor.ts","line":7,"column":71,"length":34,"lineText":"export const center = (x: Tensor\u003c\"float32\", [\"n\", \"d\"], Split\u003c0>>) => x - mean(x, { axis: 0 }) + offsets;"}, undefined);
          }
          const x1 = host.retain(x);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t1 = Math.trunc(n / host.ranks) + 0;
          const t2 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t3 = 4 * t1 + 4 * t2;
          const t4 = t3 % 131072 + 0;
          const t5 = 8 * t1 + 8 * t2;
          const t6 = t5 % 256 + 0;
          const t7 = Math.min(Math.min(((Math.trunc(t3 / 131072) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t5 / 256) + 0) - (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0)), 1)), 64);
          const t8 = t7 % 2 + 0;
          const t9 = Math.max((2 * (Math.trunc(t7 / 2) + 0) - 2 * (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0)), 1);
          const t10 = t1 + t2 + t9 - 1;
          const t11 = t10 % t9 + 0;
          const size = (Math.trunc(t10 / t9) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0);
          const size1 = Math.max(size, 1);
          const size2 = (Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0) + size1 - 1;
          const t12 = size1 === 0;
          const size3 = t12 ? 0 : (Math.trunc(size2 / (t12 ? 1 : size1)) + 0);
          const size4 = 8 * size3;
          const size5 = Math.max(size3, 1);
          const t13 = 4 * (Math.trunc(n / host.ranks) + 0) + 4 * ((host.rank < (n % host.ranks + 0)) ? 1 : 0);
          const t14 = t13 % 131072 + 0;
          const t15 = size5 + Math.min(Math.max(((Math.trunc(t13 / 131072) + 0) - (((t14 !== 0) && ((t14 < 0) !== false)) ? 1 : 0)), 1), host.threads) - 1;
          const size6 = t15;
          const t16 = size5 === 0;
          const size7 = t16 ? 0 : (Math.trunc(size6 / (t16 ? 1 : size5)) + 0);
          const size8 = Math.max(size7, 1);
          const size9 = size8 + 1;
          const t17 = size8 === 0;
          const size10 = t17 ? 0 : (Math.trunc(size9 / (t17 ? 1 : size8)) + 0);
          const size11 = size10 + 63;
          const size12 = Math.trunc(size11 / 64) + 0;
          const size13 = 64 * size12;
          const size14 = Math.max(size13, 64);
          const size15 = size14 + 1;
          const t18 = size14 === 0;
          const size16 = t18 ? 0 : (Math.trunc(size15 / (t18 ? 1 : size14)) + 0);
          const size17 = size16 * size3;
          const size18 = Math.min(size1, 4096);
          const size19 = 4 * size3;
          const size20 = Math.trunc(size19 / 131072) + 0;
          const size21 = Math.max(size20, 1);
          const size22 = Math.min(size21, host.threads);
          const size23 = size22 + 1;
          const t19 = size22 === 0;
          const size24 = t19 ? 0 : (Math.trunc(size23 / (t19 ? 1 : size22)) + 0);
          const size25 = Math.max(size24, 1);
          const size26 = size25 + 1;
          const t20 = size25 === 0;
          const size27 = t20 ? 0 : (Math.trunc(size26 / (t20 ? 1 : size25)) + 0);
          const t21 = host.allocate(8);
          const partial = host.allocate(size4);
          host.launch(0, [x1, t21, partial], [size17, size16, size1, (Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0), size14, size18, size27, size25, size3], "k_center", "program.tensor.ts:7");
          host.release(partial);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const [t22] = yield host.collective("allReduce", [{ storage: t21, dtype: "float32", shape: [2], combiner: "sum", isSpent: true }], undefined, "program.tensor.ts:7");
          host.release(t21);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t23 = host.allocate(8);
          host.launch(1, [t22, t23], [fround(n)], "k_center1", "program.tensor.ts:7");
          host.release(t22);
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          const t24 = Math.trunc(n / host.ranks) + 0;
          const t25 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t26 = 12 * t24 + 12 * t25;
          const t27 = t26 % 131072 + 0;
          const t28 = Math.min(Math.max(((Math.trunc(t26 / 131072) + 0) - (((t27 !== 0) && ((t27 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t29 = t24 + t25 + t28 - 1;
          const t30 = t29 % t28 + 0;
          const size28 = t24 + t25 + Math.max(((Math.trunc(t29 / t28) + 0) - (((t30 !== 0) && ((t30 < 0) !== false)) ? 1 : 0)), 1) - 1;
          const t31 = Math.trunc(n / host.ranks) + 0;
          const t32 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t33 = 12 * t31 + 12 * t32;
          const t34 = t33 % 131072 + 0;
          const t35 = Math.min(Math.max(((Math.trunc(t33 / 131072) + 0) - (((t34 !== 0) && ((t34 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t36 = t31 + t32 + t35 - 1;
          const t37 = t36 % t35 + 0;
          const size29 = Math.trunc(size28 / Math.max(((Math.trunc(t36 / t35) + 0) - (((t37 !== 0) && ((t37 < 0) !== false)) ? 1 : 0)), 1)) + 0;
          const size30 = Math.max(size29, 1);
          const t38 = 12 * (Math.trunc(n / host.ranks) + 0) + 12 * ((host.rank < (n % host.ranks + 0)) ? 1 : 0);
          const t39 = t38 % 131072 + 0;
          const t40 = size30 + Math.min(Math.max(((Math.trunc(t38 / 131072) + 0) - (((t39 !== 0) && ((t39 < 0) !== false)) ? 1 : 0)), 1), host.threads) - 1;
          const size31 = t40;
          const t41 = size30 === 0;
          const size32 = t41 ? 0 : (Math.trunc(size31 / (t41 ? 1 : size30)) + 0);
          const size33 = Math.max(size32, 1);
          const size34 = size33 + 1;
          const t42 = size33 === 0;
          const size35 = t42 ? 0 : (Math.trunc(size34 / (t42 ? 1 : size33)) + 0);
          const size36 = size35 + 63;
          const size37 = Math.trunc(size36 / 64) + 0;
          const size38 = 64 * size37;
          const size39 = Math.max(size38, 64);
          const size40 = size39 + 1;
          const t43 = size39 === 0;
          const size41 = t43 ? 0 : (Math.trunc(size40 / (t43 ? 1 : size39)) + 0);
          const size42 = size41 * size29;
          const t44 = Math.trunc(n / host.ranks) + 0;
          const t45 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t46 = 12 * t44 + 12 * t45;
          const t47 = t46 % 131072 + 0;
          const t48 = Math.min(Math.max(((Math.trunc(t46 / 131072) + 0) - (((t47 !== 0) && ((t47 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t49 = t44 + t45 + t48 - 1;
          const t50 = t49 % t48 + 0;
          const t51 = host.allocate(8 * t44 + 8 * t45);
          host.launch(2, [x1, t23, t, t51], [size42, size41, Math.max(((Math.trunc(t49 / t48) + 0) - (((t50 !== 0) && ((t50 < 0) !== false)) ? 1 : 0)), 1), t44 + t45, size39], "k_center2", "program.tensor.ts:7");
          host.release(x1);
          host.release(t23);
          return [{ storage: t51, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0), 2] }, n];
        },
        kernels: { source: "", names: ["k_center","k_center1","k_center2"], define() {
          const fround = Math.fround;
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const partial = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            const s4 = scalars[5];
            const tasks1 = scalars[6];
            const s5 = scalars[7];
            const s6 = scalars[8];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), s2);
              const stripStart = s3 * (task % ((s === 0) ? 1 : s) + 0);
              const t1 = s4 === 0;
              const t2 = Math.max((chunkEnd - chunkStart), 0) + s4 - 1;
              const t3 = t1 ? 1 : s4;
              const t4 = t2 % t3 + 0;
              const blockEnd = t1 ? 0 : ((Math.trunc(t2 / t3) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s4 * block;
                const bottom = Math.min((top + s4), chunkEnd);
                const isFirst = block < 1;
                const t5 = 2 - stripStart;
                const t6 = t5 % 4 + 0;
                const bulkEnd = stripStart + 4 * (Math.trunc(t5 / 4) + 0) - 4 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0);
                for (let i = stripStart; i < bulkEnd; i += 4) {
                  let sum = 0;
                  let sum1 = 0;
                  let sum2 = 0;
                  let sum3 = 0;
                  for (let segment = top; segment < bottom; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), bottom);
                    let sum4 = 0;
                    let sum5 = 0;
                    let sum6 = 0;
                    let sum7 = 0;
                    for (let r = segment; r < segmentEnd; r++) {
                      sum4 = fround(sum4 + x[i + 2 * r]);
                      sum5 = fround(sum5 + x[i + 2 * r + 1]);
                      sum6 = fround(sum6 + x[i + 2 * r + 2]);
                      sum7 = fround(sum7 + x[i + 2 * r + 3]);
                    }
                    sum = fround(sum + sum4);
                    sum1 = fround(sum1 + sum5);
                    sum2 = fround(sum2 + sum6);
                    sum3 = fround(sum3 + sum7);
                  }
                  const t7 = 2 * chunk + i;
                  partial[t7] = isFirst ? sum : fround(((!isFirst) ? partial[t7] : 0) + sum);
                  const t8 = 2 * chunk + i + 1;
                  partial[t8] = isFirst ? sum1 : fround(((!isFirst) ? partial[t8] : 0) + sum1);
                  const t9 = 2 * chunk + i + 2;
                  partial[t9] = isFirst ? sum2 : fround(((!isFirst) ? partial[t9] : 0) + sum2);
                  const t10 = 2 * chunk + i + 3;
                  partial[t10] = isFirst ? sum3 : fround(((!isFirst) ? partial[t10] : 0) + sum3);
                }
                for (let i1 = bulkEnd; i1 < 2; i1++) {
                  let sum8 = 0;
                  for (let segment1 = top; segment1 < bottom; segment1 += 128) {
                    const segmentEnd1 = Math.min((segment1 + 128), bottom);
                    let sum9 = 0;
                    for (let r1 = segment1; r1 < segmentEnd1; r1++) {
                      sum9 = fround(sum9 + x[i1 + 2 * r1]);
                    }
                    sum8 = fround(sum8 + sum9);
                  }
                  const t11 = 2 * chunk + i1;
                  partial[t11] = isFirst ? sum8 : fround(((!isFirst) ? partial[t11] : 0) + sum8);
                }
              }
            }
            for (let task1 = 0; task1 < tasks1; task1++) {
              const chunkStart1 = s5 * task1;
              const chunkEnd1 = Math.min((chunkStart1 + s5), 2);
              const t12 = chunkEnd1 - chunkStart1;
              const t13 = t12 % 4 + 0;
              const bulkEnd1 = chunkStart1 + 4 * (Math.trunc(t12 / 4) + 0) - 4 * (((t13 !== 0) && ((t13 < 0) !== false)) ? 1 : 0);
              for (let i2 = chunkStart1; i2 < bulkEnd1; i2 += 4) {
                let sum10 = 0;
                let sum11 = 0;
                let sum12 = 0;
                let sum13 = 0;
                for (let segment2 = 0; segment2 < s6; segment2 += 128) {
                  const segmentEnd2 = Math.min((segment2 + 128), s6);
                  let sum14 = 0;
                  let sum15 = 0;
                  let sum16 = 0;
                  let sum17 = 0;
                  for (let chunk1 = segment2; chunk1 < segmentEnd2; chunk1++) {
                    sum14 = fround(sum14 + partial[i2 + 2 * chunk1]);
                    sum15 = fround(sum15 + partial[i2 + 2 * chunk1 + 1]);
                    sum16 = fround(sum16 + partial[i2 + 2 * chunk1 + 2]);
                    sum17 = fround(sum17 + partial[i2 + 2 * chunk1 + 3]);
                  }
                  sum10 = fround(sum10 + sum14);
                  sum11 = fround(sum11 + sum15);
                  sum12 = fround(sum12 + sum16);
                  sum13 = fround(sum13 + sum17);
                }
                out[i2] = sum10;
                out[i2 + 1] = sum11;
                out[i2 + 2] = sum12;
                out[i2 + 3] = sum13;
              }
              for (let i3 = bulkEnd1; i3 < chunkEnd1; i3++) {
                let sum18 = 0;
                for (let segment3 = 0; segment3 < s6; segment3 += 128) {
                  const segmentEnd3 = Math.min((segment3 + 128), s6);
                  let sum19 = 0;
                  for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2++) {
                    sum19 = fround(sum19 + partial[i3 + 2 * chunk2]);
                  }
                  sum18 = fround(sum18 + sum19);
                }
                out[i3] = sum18;
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center1(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              const chunkStart = 64 * task;
              for (let i = chunkStart; i < 2; i++) {
                out[i] = fround(in1[i] / s);
              }
            }
          }
          
          // program.tensor.ts:7: export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;
          function k_center2(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const in1 = new Float32Array(arrays[1].buffer);
            const in2 = new Float32Array(arrays[2].buffer);
            const out = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const t = s === 0;
              const chunk = t ? 0 : (Math.trunc(task / (t ? 1 : s)) + 0);
              const chunkStart = s1 * chunk;
              const chunkEnd = Math.min((chunkStart + s1), s2);
              const stripStart = s3 * (task % ((s === 0) ? 1 : s) + 0);
              for (let i = chunkStart; i < chunkEnd; i++) {
                for (let j = stripStart; j < 2; j++) {
                  const t1 = 2 * i + j;
                  out[t1] = fround(fround(x[t1] - in1[j]) + in2[j]);
                }
              }
            }
          }
          return [k_center, k_center1, k_center2];
        } },
      },
    ],
  },
]);
export { exported0 as center };

const exported1 = bundled(2, { name: "halve", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, position: { file: "program.tensor.ts", line: 9, column: 23, length: 1, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, { name: "picks", type: { kind: "tensor", dtype: "int32", shape: ["m"], split: 0 }, position: { file: "program.tensor.ts", line: 9, column: 62, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, { name: "limit", type: { kind: "number" }, position: { file: "program.tensor.ts", line: 9, column: 103, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }], position: { file: "program.tensor.ts", line: 9, column: 17, length: 5, lineText: "export function halve(x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>, picks: Tensor\u003c\"int32\", [\"m\"], Split\u003c0>>, limit: number) {" } }, [
  {
    outline: "tensor,tensor,number,",
    form: { kind: "record", fields: [["values", { kind: "tensor", dtype: "float32", split: 0 }], ["steps", { kind: "scalar" }]] },
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const m = leaves[1].shape[0];
      const limit = leaves[2];
      return { leaves: [[n], [m], limit], results: [[m], NaN] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const picks = leaves[1].storage;
          const m = leaves[1].shape[0];
          const limit = leaves[2];
          if (!(!(limit <= 0))) {
            host.fail(["the limit ", limit, " is never reached"], {"file":"program.tensor.ts","line":10,"column":19,"length":55,"lineText":"  if (limit \u003c= 0) throw new Error(`the limit ${limit} is never reached`);"}, undefined);
          }
          if (!(0 < m)) {
            host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", m, "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
          }
          // program.tensor.ts:11: let values = take(x, picks);
          const t = Math.min(Math.min((Math.trunc((19 * m) / 131072) + 0), Math.max((Math.trunc((12 * m) / 256) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const size = Math.trunc((m + t2 - 1) / t2) + 0;
          const size1 = size + 63;
          const size2 = Math.trunc(size1 / 64) + 0;
          const size3 = 64 * size2;
          const size4 = Math.max(size3, 64);
          const size5 = m + size4 - 1;
          const t3 = size4 === 0;
          const size6 = t3 ? 0 : (Math.trunc(size5 / (t3 ? 1 : size4)) + 0);
          const size7 = 4 * size6;
          const t4 = Math.trunc(host.cacheBytes / 4) + 0;
          const t5 = t4 % 12 + 0;
          const t6 = (Math.trunc(t4 / 12) + 0) - (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
          const t7 = t6 % 64 + 0;
          const size8 = Math.min((64 * (Math.trunc(t6 / 64) + 0) - 64 * (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0)), size4);
          const size9 = Math.trunc(size6 / 4) + 0;
          const t8 = host.allocate(4);
          const values = host.allocate(4 * m);
          const t9 = host.allocate(4);
          const partial = host.allocate(size7);
          const partial1 = host.allocate(size7);
          host.launch(0, [picks, x, t8, values, t9, partial, partial1], [size6, size4, m, size8, n, size9], "k_halve_values1", "program.tensor.ts:11,13");
          host.release(partial);
          host.release(partial1);
          host.inspect(t8, "uint32", (found) => {
            if (!((BigInt.asUintN(64, BigInt(found)) < BigInt.asUintN(64, BigInt((2 * n)))) || (m === 0))) {
              const t10 = BigInt.asIntN(64, BigInt(((found >>> 1) >>> 0)));
              host.fail(["index ", (((found & 1) >>> 0) === 0) ? t10 : BigInt.asIntN(64, (-1n) - t10), " is out of range for an axis of size ", n], {"file":"program.tensor.ts","line":11,"column":16,"length":14,"lineText":"  let values = take(x, picks);"}, undefined);
            }
          });
          host.release(t8);
          const t11 = host.retain(t9);
          host.release(t9);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t12 = host.allocate(1);
          host.launch(1, [t11, t12], [fround(limit)], "k_halve1", "program.tensor.ts:13");
          host.release(t11);
          const element = yield host.readBack(t12, "bool");
          host.release(t12);
          let values1, steps, goesOn;
          if ((262144 <= Math.max((6 * m), 3)) || (268435456 < (4 * m))) {
            let values2 = values;
            let steps1 = 0;
            let goesOn1 = element;
            for (;;) {
              const values3 = values2;
              const steps2 = steps1;
              const goesOn2 = goesOn1;
              if (!goesOn2) break;
              // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
              const t13 = 8 * m;
              const t14 = Math.min(Math.min((Math.trunc(t13 / 131072) + 0), Math.max((Math.trunc(t13 / 128) + 0), 2)), 64);
              const t15 = t14 % 2 + 0;
              const t16 = Math.max((2 * (Math.trunc(t14 / 2) + 0) - 2 * (((t15 !== 0) && ((t15 < 0) !== false)) ? 1 : 0)), 1);
              const size10 = Math.trunc((m + t16 - 1) / t16) + 0;
              const size11 = size10 + 63;
              const size12 = Math.trunc(size11 / 64) + 0;
              const size13 = 64 * size12;
              const size14 = Math.max(size13, 64);
              const size15 = m + size14 - 1;
              const t17 = size14 === 0;
              const size16 = t17 ? 0 : (Math.trunc(size15 / (t17 ? 1 : size14)) + 0);
              const size17 = 4 * size16;
              const t18 = Math.trunc(host.cacheBytes / 4) + 0;
              const t19 = t18 % 8 + 0;
              const t20 = (Math.trunc(t18 / 8) + 0) - (((t19 !== 0) && ((t19 < 0) !== false)) ? 1 : 0);
              const t21 = t20 % 64 + 0;
              const size18 = Math.min((64 * (Math.trunc(t20 / 64) + 0) - 64 * (((t21 !== 0) && ((t21 < 0) !== false)) ? 1 : 0)), size14);
              const size19 = Math.trunc(size16 / 4) + 0;
              const values4 = host.allocate(4 * m);
              const t22 = host.allocate(4);
              const partial2 = host.allocate(size17);
              host.launch(2, [values3, values4, t22, partial2], [size16, size14, m, size18, size19], "k_halve_values", "program.tensor.ts:13");
              host.release(values3);
              host.release(partial2);
              const t23 = host.retain(t22);
              host.release(t22);
              // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
              const t24 = host.allocate(1);
              host.launch(1, [t23, t24], [fround(limit)], "k_halve", "program.tensor.ts:13");
              host.release(t23);
              const element1 = yield host.readBack(t24, "bool");
              host.release(t24);
              [values2, steps1, goesOn1] = [values4, steps2 + 1, element1];
            }
            [values1, steps, goesOn] = [values2, steps1, goesOn1];
          } else {
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const values5 = host.reuse(values, 4 * m);
            const report = host.allocate(24);
            const temporary = host.allocate(128);
            const temporary1 = host.allocate(128);
            const temporary2 = host.allocate(128);
            host.launch(3, [values5, report, temporary, temporary1, temporary2], [element ? 1 : 0, m, (m < 8) ? 1 : 0, Math.trunc(m / 4) + 0, fround(limit)], "loop_halve_values", "program.tensor.ts:13");
            host.release(values);
            host.release(temporary);
            host.release(temporary1);
            host.release(temporary2);
            const reported = yield host.readBack(report, "int64", 2);
            host.release(report);
            [values1, steps, goesOn] = [values5, Number(reported), false];
          }
          return [{ storage: values1, shape: [m] }, steps];
        },
        kernels: { source: "", names: ["k_halve_values1","k_halve1","k_halve_values","loop_halve_values"], define() {
          const fround = Math.fround;
          // program.tensor.ts:11: let values = take(x, picks);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values1(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const out = new Uint32Array(arrays[2].buffer);
            const values = new Float32Array(arrays[3].buffer);
            const out1 = new Float32Array(arrays[4].buffer);
            const partial = new Uint32Array(arrays[5].buffer);
            const partial1 = new Float32Array(arrays[6].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const m = scalars[2];
            const s1 = scalars[3];
            const n = scalars[4];
            const s2 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), m);
              const t = s1 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s1 - 1;
              const t2 = t ? 1 : s1;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s1 * block;
                const bottom = Math.min((top + s1), chunkEnd);
                const isFirst = block < 1;
                let max = 0;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = 0;
                  let max2 = 0;
                  let max3 = 0;
                  let max4 = 0;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    const t6 = picks[r];
                    max1 = Math.max(max1, (((((t6 << 1) | 0) ^ ((t6 >> 31) | 0)) | 0) >>> 0));
                    const t7 = picks[r + 1];
                    max2 = Math.max(max2, (((((t7 << 1) | 0) ^ ((t7 >> 31) | 0)) | 0) >>> 0));
                    const t8 = picks[r + 2];
                    max3 = Math.max(max3, (((((t8 << 1) | 0) ^ ((t8 >> 31) | 0)) | 0) >>> 0));
                    const t9 = picks[r + 3];
                    max4 = Math.max(max4, (((((t9 << 1) | 0) ^ ((t9 >> 31) | 0)) | 0) >>> 0));
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  const t10 = picks[r1];
                  max = Math.max(max, (((((t10 << 1) | 0) ^ ((t10 >> 31) | 0)) | 0) >>> 0));
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
                for (let i = top; i < bottom; i++) {
                  const t11 = BigInt.asIntN(64, BigInt(picks[i]));
                  const t12 = (BigInt.asIntN(64, BigInt((-n))) <= t11) && (t11 < BigInt.asIntN(64, BigInt(n)));
                  const t13 = Number(t11);
                  values[i] = t12 ? (t12 ? x[(0 <= t13) ? t13 : (n + t13)] : 0) : 0;
                }
                let max5 = -Infinity;
                const t14 = bottom - top;
                const t15 = t14 % 4 + 0;
                const bulkEnd1 = top + 4 * (Math.trunc(t14 / 4) + 0) - 4 * (((t15 !== 0) && ((t15 < 0) !== false)) ? 1 : 0);
                for (let segment1 = top; segment1 < bulkEnd1; segment1 += 512) {
                  const segmentEnd1 = Math.min((segment1 + 512), bulkEnd1);
                  let max6 = -Infinity;
                  let max7 = -Infinity;
                  let max8 = -Infinity;
                  let max9 = -Infinity;
                  for (let r2 = segment1; r2 < segmentEnd1; r2 += 4) {
                    max6 = Math.max(max6, values[r2]);
                    max7 = Math.max(max7, values[r2 + 1]);
                    max8 = Math.max(max8, values[r2 + 2]);
                    max9 = Math.max(max9, values[r2 + 3]);
                  }
                  max6 = Math.max(max6, max7);
                  max6 = Math.max(max6, max8);
                  max6 = Math.max(max6, max9);
                  max5 = Math.max(max5, max6);
                }
                for (let r3 = bulkEnd1; r3 < bottom; r3++) {
                  max5 = Math.max(max5, values[r3]);
                }
                partial1[task] = isFirst ? max5 : Math.max(((!isFirst) ? partial1[task] : 0), max5);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max10 = 0;
              const segment2End = 4 * s2;
              for (let segment2 = 0; segment2 < segment2End; segment2 += 512) {
                const segmentEnd2 = Math.min((segment2 + 512), (4 * s2));
                let max11 = 0;
                let max12 = 0;
                let max13 = 0;
                let max14 = 0;
                for (let chunk = segment2; chunk < segmentEnd2; chunk += 4) {
                  max11 = Math.max(max11, partial[chunk]);
                  max12 = Math.max(max12, partial[chunk + 1]);
                  max13 = Math.max(max13, partial[chunk + 2]);
                  max14 = Math.max(max14, partial[chunk + 3]);
                }
                max11 = Math.max(max11, max12);
                max11 = Math.max(max11, max13);
                max11 = Math.max(max11, max14);
                max10 = Math.max(max10, max11);
              }
              for (let chunk1 = 4 * s2; chunk1 < tasks; chunk1++) {
                max10 = Math.max(max10, partial[chunk1]);
              }
              out[0] = max10;
            }
            for (let task2 = 0; task2 < 1; task2++) {
              let max15 = -Infinity;
              const segment3End = 4 * s2;
              for (let segment3 = 0; segment3 < segment3End; segment3 += 512) {
                const segmentEnd3 = Math.min((segment3 + 512), (4 * s2));
                let max16 = -Infinity;
                let max17 = -Infinity;
                let max18 = -Infinity;
                let max19 = -Infinity;
                for (let chunk2 = segment3; chunk2 < segmentEnd3; chunk2 += 4) {
                  max16 = Math.max(max16, partial1[chunk2]);
                  max17 = Math.max(max17, partial1[chunk2 + 1]);
                  max18 = Math.max(max18, partial1[chunk2 + 2]);
                  max19 = Math.max(max19, partial1[chunk2 + 3]);
                }
                max16 = Math.max(max16, max17);
                max16 = Math.max(max16, max18);
                max16 = Math.max(max16, max19);
                max15 = Math.max(max15, max16);
              }
              for (let chunk3 = 4 * s2; chunk3 < tasks; chunk3++) {
                max15 = Math.max(max15, partial1[chunk3]);
              }
              out1[0] = max15;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve1(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = (s < max) ? 1 : 0;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values(arrays, scalars) {
            const values = new Float32Array(arrays[0].buffer);
            const values1 = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const partial = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const m = scalars[2];
            const s1 = scalars[3];
            const s2 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), m);
              const t = s1 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s1 - 1;
              const t2 = t ? 1 : s1;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s1 * block;
                const bottom = Math.min((top + s1), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  values1[i] = fround(values[i] / 2);
                }
                let max = -Infinity;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values1[r]);
                    max2 = Math.max(max2, values1[r + 1]);
                    max3 = Math.max(max3, values1[r + 2]);
                    max4 = Math.max(max4, values1[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values1[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s2;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s2));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s2; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function loop_halve_values(arrays, scalars) {
            const values = new Float32Array(arrays[0].buffer);
            const report = new BigInt64Array(arrays[1].buffer);
            const temporary = new Float32Array(arrays[2].buffer);
            const temporary1 = new Float32Array(arrays[3].buffer);
            const temporary2 = new Uint8Array(arrays[4].buffer);
            const element = scalars[0] !== 0;
            const m = scalars[1];
            const s = scalars[2] !== 0;
            const s1 = scalars[3];
            const s2 = scalars[4];
            for (let task = 0; task < 1; task++) {
              report[0] = 0n;
              let steps = 0;
              let goesOn = element;
              while (goesOn) {
                for (let i = 0; i < m; i++) {
                  values[i] = fround(values[i] / 2);
                }
                if (s) {
                  let max5 = -Infinity;
                  for (let r2 = 0; r2 < m; r2++) {
                    max5 = Math.max(max5, values[r2]);
                  }
                  temporary[0] = max5;
                } else {
                  let max = -Infinity;
                  const segmentEnd = 4 * s1;
                  for (let segment = 0; segment < segmentEnd; segment += 512) {
                    const segmentEnd1 = Math.min((segment + 512), (4 * s1));
                    let max1 = -Infinity;
                    let max2 = -Infinity;
                    let max3 = -Infinity;
                    let max4 = -Infinity;
                    for (let r = segment; r < segmentEnd1; r += 4) {
                      max1 = Math.max(max1, values[r]);
                      max2 = Math.max(max2, values[r + 1]);
                      max3 = Math.max(max3, values[r + 2]);
                      max4 = Math.max(max4, values[r + 3]);
                    }
                    max1 = Math.max(max1, max2);
                    max1 = Math.max(max1, max3);
                    max1 = Math.max(max1, max4);
                    max = Math.max(max, max1);
                  }
                  for (let r1 = 4 * s1; r1 < m; r1++) {
                    max = Math.max(max, values[r1]);
                  }
                  temporary[0] = max;
                }
                const t = temporary[0];
                temporary1[0] = t;
                let max6 = -Infinity;
                max6 = Math.max(max6, temporary1[0]);
                temporary2[0] = (s2 < max6) ? 1 : 0;
                const t1 = temporary2[0] !== 0;
                const element1 = t1;
                steps = steps + 1;
                goesOn = element1;
              }
              report[2] = BigInt.asIntN(64, BigInt(steps));
            }
          }
          return [k_halve_values1, k_halve1, k_halve_values, loop_halve_values];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const picks = leaves[1].storage;
          const m = leaves[1].shape[0];
          const limit = leaves[2];
          if (!(!(limit <= 0))) {
            host.fail(["the limit ", limit, " is never reached"], {"file":"program.tensor.ts","line":10,"column":19,"length":55,"lineText":"  if (limit \u003c= 0) throw new Error(`the limit ${limit} is never reached`);"}, undefined);
          }
          const [] = yield* host.together(function* () {
            if (!(0 < ((Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)))) {
              host.fail(["max", " has no result for no elements, but the axes that it reduces are empty: ", "[", (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0), "]"], {"file":"program.tensor.ts","line":13,"column":14,"length":21,"lineText":"  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;"}, undefined);
            }
            return [];
          });
          // program.tensor.ts:11: let values = take(x, picks);
          const t = Math.trunc(m / host.ranks) + 0;
          const t1 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const t2 = 20 * t + 20 * t1;
          const t3 = t2 % 131072 + 0;
          const t4 = 12 * t + 12 * t1;
          const t5 = t4 % 128 + 0;
          const t6 = Math.min(Math.min(((Math.trunc(t2 / 131072) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t4 / 128) + 0) - (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0)), 2)), 64);
          const t7 = t6 % 2 + 0;
          const t8 = Math.max((2 * (Math.trunc(t6 / 2) + 0) - 2 * (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0)), 1);
          const t9 = t + t1 + t8 - 1;
          const t10 = t9 % t8 + 0;
          const size = (Math.trunc(t9 / t8) + 0) - (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0);
          const size1 = size + 63;
          const size2 = Math.trunc(size1 / 64) + 0;
          const size3 = 64 * size2;
          const size4 = Math.max(size3, 64);
          const size5 = (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0) + size4 - 1;
          const t11 = size4 === 0;
          const size6 = t11 ? 0 : (Math.trunc(size5 / (t11 ? 1 : size4)) + 0);
          const size7 = 4 * size6;
          const t12 = Math.trunc(host.cacheBytes / 4) + 0;
          const t13 = t12 % 12 + 0;
          const t14 = (Math.trunc(t12 / 12) + 0) - (((t13 !== 0) && ((t13 < 0) !== false)) ? 1 : 0);
          const t15 = t14 % 64 + 0;
          const size8 = Math.min((64 * (Math.trunc(t14 / 64) + 0) - 64 * (((t15 !== 0) && ((t15 < 0) !== false)) ? 1 : 0)), size4);
          const size9 = Math.trunc(size6 / 4) + 0;
          const t16 = Math.trunc(m / host.ranks) + 0;
          const t17 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const t18 = host.allocate(4);
          const rows = host.allocate(8 * t16 + 8 * t17);
          const partial = host.allocate(size7);
          host.launch(0, [picks, t18, rows, partial], [size6, size4, t16 + t17, size8, (0 < m) ? 1 : 0, n, size9], "k_halve_rows", "program.tensor.ts:11");
          host.release(partial);
          // program.tensor.ts:11: let values = take(x, picks);
          const [askedRows, wantedRows, positions, wanted, asked, given] = yield host.collective("request", [{ storage: rows, dtype: "int64", shape: [(Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)], isSpent: true }], (rank) => {
            return [n, 1];
          }, "program.tensor.ts:11");
          host.release(rows);
          host.release(asked);
          // program.tensor.ts:11: let values = take(x, picks);
          const t19 = Math.min(Math.max((Math.trunc((4 * wantedRows) / 131072) + 0), 1), host.threads);
          const t20 = (Math.trunc((wantedRows + t19 - 1) / t19) + 0) + 63;
          const t21 = t20 % 64 + 0;
          const t22 = Math.max((64 * (Math.trunc(t20 / 64) + 0) - 64 * (((t21 !== 0) && ((t21 < 0) !== false)) ? 1 : 0)), 64);
          const size10 = Math.trunc((wantedRows + t22 - 1) / t22) + 0;
          const t23 = 4 * wantedRows;
          const t24 = Math.min(Math.max((Math.trunc(t23 / 131072) + 0), 1), host.threads);
          const t25 = (Math.trunc((wantedRows + t24 - 1) / t24) + 0) + 63;
          const t26 = t25 % 64 + 0;
          const x1 = host.allocate(t23);
          host.launch(1, [wanted, x, x1], [size10, Math.max((64 * (Math.trunc(t25 / 64) + 0) - 64 * (((t26 !== 0) && ((t26 < 0) !== false)) ? 1 : 0)), 64), wantedRows], "k_halve_x", "program.tensor.ts:11");
          host.release(wanted);
          // program.tensor.ts:11: let values = take(x, picks);
          const [arrived, x2] = yield host.collective("route", [{ storage: x1, dtype: "float32", shape: [wantedRows], isSpent: true }, { storage: given, dtype: "int64", shape: [host.ranks], isSpent: true }], (rank1) => {
            return [askedRows];
          }, "program.tensor.ts:11");
          host.release(x1);
          host.release(given);
          // program.tensor.ts:11: let values = take(x, picks);
          const t27 = Math.trunc(m / host.ranks) + 0;
          const t28 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const t29 = 12 * t27 + 12 * t28;
          const t30 = t29 % 131072 + 0;
          const t31 = 16 * t27 + 16 * t28;
          const t32 = t31 % 128 + 0;
          const t33 = Math.min(Math.min(((Math.trunc(t29 / 131072) + 0) - (((t30 !== 0) && ((t30 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t31 / 128) + 0) - (((t32 !== 0) && ((t32 < 0) !== false)) ? 1 : 0)), 2)), 64);
          const t34 = t33 % 2 + 0;
          const t35 = Math.max((2 * (Math.trunc(t33 / 2) + 0) - 2 * (((t34 !== 0) && ((t34 < 0) !== false)) ? 1 : 0)), 1);
          const t36 = t27 + t28 + t35 - 1;
          const t37 = t36 % t35 + 0;
          const size11 = (Math.trunc(t36 / t35) + 0) - (((t37 !== 0) && ((t37 < 0) !== false)) ? 1 : 0);
          const size12 = size11 + 63;
          const size13 = Math.trunc(size12 / 64) + 0;
          const size14 = 64 * size13;
          const size15 = Math.max(size14, 64);
          const size16 = (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0) + size15 - 1;
          const t38 = size15 === 0;
          const size17 = t38 ? 0 : (Math.trunc(size16 / (t38 ? 1 : size15)) + 0);
          const size18 = 4 * size17;
          const t39 = Math.trunc(host.cacheBytes / 4) + 0;
          const t40 = t39 % 16 + 0;
          const t41 = (Math.trunc(t39 / 16) + 0) - (((t40 !== 0) && ((t40 < 0) !== false)) ? 1 : 0);
          const t42 = t41 % 64 + 0;
          const size19 = Math.min((64 * (Math.trunc(t41 / 64) + 0) - 64 * (((t42 !== 0) && ((t42 < 0) !== false)) ? 1 : 0)), size15);
          const size20 = Math.trunc(size17 / 4) + 0;
          const t43 = Math.trunc(m / host.ranks) + 0;
          const t44 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
          const values = host.allocate(4 * t43 + 4 * t44);
          const t45 = host.allocate(4);
          const partial1 = host.allocate(size18);
          host.launch(2, [picks, positions, x2, values, t45, partial1], [size17, size15, t43 + t44, size19, n, size20], "k_halve_values1", "program.tensor.ts:11,13");
          host.release(positions);
          host.release(x2);
          host.release(partial1);
          const t46 = host.retain(t45);
          host.release(t45);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t47 = host.allocate(4);
          host.launch(3, [t46, t47], [], "k_halve2", "program.tensor.ts:13");
          host.release(t46);
          // program.tensor.ts:11: let values = take(x, picks);
          const [t48, t49] = yield host.collective("allReduce", [{ storage: t18, dtype: "uint32", shape: [], combiner: "max", isSpent: true }, { storage: t47, dtype: "float32", shape: [], combiner: "max", isSpent: true }], undefined, "program.tensor.ts:11,13");
          host.release(t18);
          host.release(t47);
          host.inspect(t48, "uint32", (found) => {
            if (!((BigInt.asUintN(64, BigInt(found)) < BigInt.asUintN(64, BigInt((2 * n)))) || (m === 0))) {
              const t50 = BigInt.asIntN(64, BigInt(((found >>> 1) >>> 0)));
              host.fail(["index ", (((found & 1) >>> 0) === 0) ? t50 : BigInt.asIntN(64, (-1n) - t50), " is out of range for an axis of size ", n], {"file":"program.tensor.ts","line":11,"column":16,"length":14,"lineText":"  let values = take(x, picks);"}, undefined);
            }
          });
          host.release(t48);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          const t51 = host.allocate(1);
          host.launch(4, [t49, t51], [fround(limit)], "k_halve3", "program.tensor.ts:13");
          host.release(t49);
          const element = yield host.readBack(t51, "bool");
          host.release(t51);
          let values1 = values;
          let steps = 0;
          let goesOn = element;
          for (;;) {
            const values2 = values1;
            const steps1 = steps;
            const goesOn1 = goesOn;
            if (!goesOn1) break;
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t52 = Math.trunc(m / host.ranks) + 0;
            const t53 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
            const t54 = 8 * t52 + 8 * t53;
            const t55 = t54 % 131072 + 0;
            const t56 = t54 % 128 + 0;
            const t57 = Math.min(Math.min(((Math.trunc(t54 / 131072) + 0) - (((t55 !== 0) && ((t55 < 0) !== false)) ? 1 : 0)), Math.max(((Math.trunc(t54 / 128) + 0) - (((t56 !== 0) && ((t56 < 0) !== false)) ? 1 : 0)), 2)), 64);
            const t58 = t57 % 2 + 0;
            const t59 = Math.max((2 * (Math.trunc(t57 / 2) + 0) - 2 * (((t58 !== 0) && ((t58 < 0) !== false)) ? 1 : 0)), 1);
            const t60 = t52 + t53 + t59 - 1;
            const t61 = t60 % t59 + 0;
            const size21 = (Math.trunc(t60 / t59) + 0) - (((t61 !== 0) && ((t61 < 0) !== false)) ? 1 : 0);
            const size22 = size21 + 63;
            const size23 = Math.trunc(size22 / 64) + 0;
            const size24 = 64 * size23;
            const size25 = Math.max(size24, 64);
            const size26 = (Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0) + size25 - 1;
            const t62 = size25 === 0;
            const size27 = t62 ? 0 : (Math.trunc(size26 / (t62 ? 1 : size25)) + 0);
            const size28 = 4 * size27;
            const t63 = Math.trunc(host.cacheBytes / 4) + 0;
            const t64 = t63 % 8 + 0;
            const t65 = (Math.trunc(t63 / 8) + 0) - (((t64 !== 0) && ((t64 < 0) !== false)) ? 1 : 0);
            const t66 = t65 % 64 + 0;
            const size29 = Math.min((64 * (Math.trunc(t65 / 64) + 0) - 64 * (((t66 !== 0) && ((t66 < 0) !== false)) ? 1 : 0)), size25);
            const size30 = Math.trunc(size27 / 4) + 0;
            const t67 = Math.trunc(m / host.ranks) + 0;
            const t68 = (host.rank < (m % host.ranks + 0)) ? 1 : 0;
            const values3 = host.allocate(4 * t67 + 4 * t68);
            const t69 = host.allocate(4);
            const partial2 = host.allocate(size28);
            host.launch(5, [values2, values3, t69, partial2], [size27, size25, t67 + t68, size29, size30], "k_halve_values", "program.tensor.ts:13");
            host.release(values2);
            host.release(partial2);
            const t70 = host.retain(t69);
            host.release(t69);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t71 = host.allocate(4);
            host.launch(3, [t70, t71], [], "k_halve", "program.tensor.ts:13");
            host.release(t70);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const [t72] = yield host.collective("allReduce", [{ storage: t71, dtype: "float32", shape: [], combiner: "max", isSpent: true }], undefined, "program.tensor.ts:13");
            host.release(t71);
            // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
            const t73 = host.allocate(1);
            host.launch(4, [t72, t73], [fround(limit)], "k_halve1", "program.tensor.ts:13");
            host.release(t72);
            const element1 = yield host.readBack(t73, "bool");
            host.release(t73);
            [values1, steps, goesOn] = [values3, steps1 + 1, element1];
          }
          return [{ storage: values1, shape: [(Math.trunc(m / host.ranks) + 0) + ((host.rank < (m % host.ranks + 0)) ? 1 : 0)] }, m, steps];
        },
        kernels: { source: "", names: ["k_halve_rows","k_halve_x","k_halve_values1","k_halve2","k_halve3","k_halve_values"], define() {
          const fround = Math.fround;
          // program.tensor.ts:11: let values = take(x, picks);
          function k_halve_rows(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const out = new Uint32Array(arrays[1].buffer);
            const rows = new BigInt64Array(arrays[2].buffer);
            const partial = new Uint32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4] !== 0;
            const n = scalars[5];
            const s4 = scalars[6];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                let max = 0;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = 0;
                  let max2 = 0;
                  let max3 = 0;
                  let max4 = 0;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    const t6 = picks[r];
                    max1 = Math.max(max1, (((((t6 << 1) | 0) ^ ((t6 >> 31) | 0)) | 0) >>> 0));
                    const t7 = picks[r + 1];
                    max2 = Math.max(max2, (((((t7 << 1) | 0) ^ ((t7 >> 31) | 0)) | 0) >>> 0));
                    const t8 = picks[r + 2];
                    max3 = Math.max(max3, (((((t8 << 1) | 0) ^ ((t8 >> 31) | 0)) | 0) >>> 0));
                    const t9 = picks[r + 3];
                    max4 = Math.max(max4, (((((t9 << 1) | 0) ^ ((t9 >> 31) | 0)) | 0) >>> 0));
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  const t10 = picks[r1];
                  max = Math.max(max, (((((t10 << 1) | 0) ^ ((t10 >> 31) | 0)) | 0) >>> 0));
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
                if (s3) {
                  for (let i1 = top; i1 < bottom; i1++) {
                    const t11 = BigInt.asIntN(64, BigInt(picks[i1]));
                    const t12 = (BigInt.asIntN(64, BigInt((-n))) <= t11) && (t11 < BigInt.asIntN(64, BigInt(n)));
                    const t13 = Number(BigInt.asIntN(64, BigInt((t12 ? picks[i1] : 0))));
                    rows[i1] = t12 ? BigInt.asIntN(64, BigInt(((0 <= t13) ? t13 : (n + t13)))) : (-1n);
                  }
                } else {
                  for (let i = top; i < bottom; i++) {
                    rows[i] = -1n;
                  }
                }
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = 0;
              const segment1End = 4 * s4;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s4));
                let max6 = 0;
                let max7 = 0;
                let max8 = 0;
                let max9 = 0;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s4; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:11: let values = take(x, picks);
          function k_halve_x(arrays, scalars) {
            const wanted = new BigInt64Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const x1 = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const wantedRows = scalars[2];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), wantedRows);
              for (let i = chunkStart; i < chunkEnd; i++) {
                x1[i] = x[Number(wanted[i])];
              }
            }
          }
          
          // program.tensor.ts:11: let values = take(x, picks);
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values1(arrays, scalars) {
            const picks = new Int32Array(arrays[0].buffer);
            const positions = new Int32Array(arrays[1].buffer);
            const x = new Float32Array(arrays[2].buffer);
            const values = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const partial = new Float32Array(arrays[5].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const n = scalars[4];
            const s3 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  const t4 = BigInt.asIntN(64, BigInt(picks[i]));
                  const t5 = (BigInt.asIntN(64, BigInt((-n))) <= t4) && (t4 < BigInt.asIntN(64, BigInt(n)));
                  values[i] = t5 ? (t5 ? x[(t5 ? positions[i] : 0)] : 0) : 0;
                }
                let max = -Infinity;
                const t6 = bottom - top;
                const t7 = t6 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t6 / 4) + 0) - 4 * (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values[r]);
                    max2 = Math.max(max2, values[r + 1]);
                    max3 = Math.max(max3, values[r + 2]);
                    max4 = Math.max(max4, values[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve2(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            for (let task = 0; task < 1; task++) {
              let max = -Infinity;
              max = Math.max(max, in1[0]);
              out[0] = max;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve3(arrays, scalars) {
            const in1 = new Float32Array(arrays[0].buffer);
            const out = new Uint8Array(arrays[1].buffer);
            const s = scalars[0];
            for (let task = 0; task < 1; task++) {
              out[0] = (s < in1[0]) ? 1 : 0;
            }
          }
          
          // program.tensor.ts:13: for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
          function k_halve_values(arrays, scalars) {
            const values = new Float32Array(arrays[0].buffer);
            const values1 = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const partial = new Float32Array(arrays[3].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const s1 = scalars[2];
            const s2 = scalars[3];
            const s3 = scalars[4];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), s1);
              const t = s2 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s2 - 1;
              const t2 = t ? 1 : s2;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s2 * block;
                const bottom = Math.min((top + s2), chunkEnd);
                const isFirst = block < 1;
                for (let i = top; i < bottom; i++) {
                  values1[i] = fround(values[i] / 2);
                }
                let max = -Infinity;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let max1 = -Infinity;
                  let max2 = -Infinity;
                  let max3 = -Infinity;
                  let max4 = -Infinity;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    max1 = Math.max(max1, values1[r]);
                    max2 = Math.max(max2, values1[r + 1]);
                    max3 = Math.max(max3, values1[r + 2]);
                    max4 = Math.max(max4, values1[r + 3]);
                  }
                  max1 = Math.max(max1, max2);
                  max1 = Math.max(max1, max3);
                  max1 = Math.max(max1, max4);
                  max = Math.max(max, max1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  max = Math.max(max, values1[r1]);
                }
                partial[task] = isFirst ? max : Math.max(((!isFirst) ? partial[task] : 0), max);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let max5 = -Infinity;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let max6 = -Infinity;
                let max7 = -Infinity;
                let max8 = -Infinity;
                let max9 = -Infinity;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  max6 = Math.max(max6, partial[chunk]);
                  max7 = Math.max(max7, partial[chunk + 1]);
                  max8 = Math.max(max8, partial[chunk + 2]);
                  max9 = Math.max(max9, partial[chunk + 3]);
                }
                max6 = Math.max(max6, max7);
                max6 = Math.max(max6, max8);
                max6 = Math.max(max6, max9);
                max5 = Math.max(max5, max6);
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                max5 = Math.max(max5, partial[chunk1]);
              }
              out[0] = max5;
            }
          }
          return [k_halve_rows, k_halve_x, k_halve_values1, k_halve2, k_halve3, k_halve_values];
        } },
      },
    ],
  },
]);
export { exported1 as halve };

const exported2 = bundled(2, { name: "noise", parameters: [{ name: "count", type: { kind: "int" }, position: { file: "program.tensor.ts", line: 20, column: 23, length: 5, lineText: "export const noise = (count: Int) => random.rand(count);" } }], position: { file: "program.tensor.ts", line: 20, column: 14, length: 5, lineText: "export const noise = (count: Int) => random.rand(count);" } }, [
  {
    outline: "number,",
    form: { kind: "tensor", dtype: "float32", split: null },
    captures: [],
    forecast: (host, leaves) => {
      const count = leaves[0];
      return { leaves: [count], results: [[count]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        run: function* (host, leaves) {
          const count = leaves[0];
          if (!(0 <= count)) {
            host.fail(["a size", " cannot be negative, but it is ", count], {"file":"program.tensor.ts","line":20,"column":38,"length":18,"lineText":"export const noise = (count: Int) => random.rand(count);"}, undefined);
          }
          const [random_draw, random_draw1] = host.effect("random.draw", []);
          // program.tensor.ts:20: export const noise = (count: Int) => random.rand(count);
          const t = 117 * count;
          const t1 = t % 131072 + 0;
          const t2 = Math.min(Math.max(((Math.trunc(t / 131072) + 0) - (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t3 = count + t2 - 1;
          const t4 = t3 % t2 + 0;
          const t5 = (Math.trunc(t3 / t2) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0) + 63;
          const t6 = t5 % 64 + 0;
          const t7 = Math.max((64 * (Math.trunc(t5 / 64) + 0) - 64 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0)), 64);
          const t8 = count + t7 - 1;
          const t9 = t8 % t7 + 0;
          const size = (Math.trunc(t8 / t7) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0);
          const t10 = 117 * count;
          const t11 = t10 % 131072 + 0;
          const t12 = Math.min(Math.max(((Math.trunc(t10 / 131072) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t13 = count + t12 - 1;
          const t14 = t13 % t12 + 0;
          const t15 = (Math.trunc(t13 / t12) + 0) - (((t14 !== 0) && ((t14 < 0) !== false)) ? 1 : 0) + 63;
          const t16 = t15 % 64 + 0;
          const t17 = Number(BigInt.asIntN(32, BigInt.asUintN(64, random_draw >> 32n))) >>> 0;
          const t18 = Number(BigInt.asIntN(32, random_draw)) >>> 0;
          const t19 = ((Number(BigInt.asIntN(32, random_draw1)) >>> 0) + t18) >>> 0;
          const t20 = ((((Number(BigInt.asIntN(32, BigInt.asUintN(64, random_draw1 >> 32n))) >>> 0) + t17) >>> 0) + t19) >>> 0;
          const t21 = (((((t19 << 13) >>> 0) | ((t19 >>> 19) >>> 0)) >>> 0) ^ t20) >>> 0;
          const t22 = (t20 + t21) >>> 0;
          const t23 = (((((t21 << 15) >>> 0) | ((t21 >>> 17) >>> 0)) >>> 0) ^ t22) >>> 0;
          const t24 = (t22 + t23) >>> 0;
          const t25 = (((((t23 << 26) >>> 0) | ((t23 >>> 6) >>> 0)) >>> 0) ^ t24) >>> 0;
          const t26 = (t24 + t25) >>> 0;
          const t27 = (((t17 ^ t18) >>> 0) ^ 466688986) >>> 0;
          const t28 = (((((((t25 << 6) >>> 0) | ((t25 >>> 26) >>> 0)) >>> 0) ^ t26) >>> 0) + ((t27 + 1) >>> 0)) >>> 0;
          const t29 = (((t26 + t18) >>> 0) + t28) >>> 0;
          const t30 = (((((t28 << 17) >>> 0) | ((t28 >>> 15) >>> 0)) >>> 0) ^ t29) >>> 0;
          const t31 = (t29 + t30) >>> 0;
          const t32 = (((((t30 << 29) >>> 0) | ((t30 >>> 3) >>> 0)) >>> 0) ^ t31) >>> 0;
          const t33 = (t31 + t32) >>> 0;
          const t34 = (((((t32 << 16) >>> 0) | ((t32 >>> 16) >>> 0)) >>> 0) ^ t33) >>> 0;
          const t35 = (t33 + t34) >>> 0;
          const t36 = (((((((t34 << 24) >>> 0) | ((t34 >>> 8) >>> 0)) >>> 0) ^ t35) >>> 0) + ((t17 + 2) >>> 0)) >>> 0;
          const t37 = (((t35 + t27) >>> 0) + t36) >>> 0;
          const t38 = (((((t36 << 13) >>> 0) | ((t36 >>> 19) >>> 0)) >>> 0) ^ t37) >>> 0;
          const t39 = (t37 + t38) >>> 0;
          const t40 = (((((t38 << 15) >>> 0) | ((t38 >>> 17) >>> 0)) >>> 0) ^ t39) >>> 0;
          const t41 = (t39 + t40) >>> 0;
          const t42 = (((((t40 << 26) >>> 0) | ((t40 >>> 6) >>> 0)) >>> 0) ^ t41) >>> 0;
          const t43 = (t41 + t42) >>> 0;
          const t44 = (((((((t42 << 6) >>> 0) | ((t42 >>> 26) >>> 0)) >>> 0) ^ t43) >>> 0) + ((t18 + 3) >>> 0)) >>> 0;
          const t45 = (((t43 + t17) >>> 0) + t44) >>> 0;
          const t46 = (((((t44 << 17) >>> 0) | ((t44 >>> 15) >>> 0)) >>> 0) ^ t45) >>> 0;
          const t47 = (t45 + t46) >>> 0;
          const t48 = (((((t46 << 29) >>> 0) | ((t46 >>> 3) >>> 0)) >>> 0) ^ t47) >>> 0;
          const t49 = (t47 + t48) >>> 0;
          const t50 = (((((t48 << 16) >>> 0) | ((t48 >>> 16) >>> 0)) >>> 0) ^ t49) >>> 0;
          const t51 = (t49 + t50) >>> 0;
          const t52 = (((((((t50 << 24) >>> 0) | ((t50 >>> 8) >>> 0)) >>> 0) ^ t51) >>> 0) + ((t27 + 4) >>> 0)) >>> 0;
          const t53 = (((t51 + t18) >>> 0) + t52) >>> 0;
          const t54 = (((((t52 << 13) >>> 0) | ((t52 >>> 19) >>> 0)) >>> 0) ^ t53) >>> 0;
          const t55 = (t53 + t54) >>> 0;
          const t56 = (((((t54 << 15) >>> 0) | ((t54 >>> 17) >>> 0)) >>> 0) ^ t55) >>> 0;
          const t57 = (t55 + t56) >>> 0;
          const t58 = (((((t56 << 26) >>> 0) | ((t56 >>> 6) >>> 0)) >>> 0) ^ t57) >>> 0;
          const t59 = (t57 + t58) >>> 0;
          const t60 = (t59 + t27) >>> 0;
          const t61 = (((((((t58 << 6) >>> 0) | ((t58 >>> 26) >>> 0)) >>> 0) ^ t59) >>> 0) + ((t17 + 5) >>> 0)) >>> 0;
          const t62 = (((t60 ^ t61) >>> 0) ^ 466688986) >>> 0;
          const t63 = host.allocate(4 * count);
          host.launch(0, [t63], [size, Math.max((64 * (Math.trunc(t15 / 64) + 0) - 64 * (((t16 !== 0) && ((t16 < 0) !== false)) ? 1 : 0)), 64), count, t60, t61, (t62 + 1) >>> 0, t62, (t60 + 2) >>> 0, (t61 + 3) >>> 0, (t62 + 4) >>> 0], "k_noise", "program.tensor.ts:20");
          return [{ storage: t63, shape: [count] }];
        },
        kernels: { source: "", names: ["k_noise"], define() {
          const fround = Math.fround;
          // program.tensor.ts:20: export const noise = (count: Int) => random.rand(count);
          function k_noise(arrays, scalars) {
            const out = new Float32Array(arrays[0].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const count = scalars[2];
            const s1 = scalars[3];
            const s2 = scalars[4];
            const s3 = scalars[5];
            const s4 = scalars[6];
            const s5 = scalars[7];
            const s6 = scalars[8];
            const s7 = scalars[9];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), count);
              for (let i = chunkStart; i < chunkEnd; i++) {
                const t = ((i >>> 0) + s2) >>> 0;
                const t1 = ((((Math.floor(Math.floor(i / 2 ** 16) / 2 ** 16) >>> 0) + s1) >>> 0) + t) >>> 0;
                const t2 = (((((t << 13) >>> 0) | ((t >>> 19) >>> 0)) >>> 0) ^ t1) >>> 0;
                const t3 = (t1 + t2) >>> 0;
                const t4 = (((((t2 << 15) >>> 0) | ((t2 >>> 17) >>> 0)) >>> 0) ^ t3) >>> 0;
                const t5 = (t3 + t4) >>> 0;
                const t6 = (((((t4 << 26) >>> 0) | ((t4 >>> 6) >>> 0)) >>> 0) ^ t5) >>> 0;
                const t7 = (t5 + t6) >>> 0;
                const t8 = (((((((t6 << 6) >>> 0) | ((t6 >>> 26) >>> 0)) >>> 0) ^ t7) >>> 0) + s3) >>> 0;
                const t9 = (((t7 + s2) >>> 0) + t8) >>> 0;
                const t10 = (((((t8 << 17) >>> 0) | ((t8 >>> 15) >>> 0)) >>> 0) ^ t9) >>> 0;
                const t11 = (t9 + t10) >>> 0;
                const t12 = (((((t10 << 29) >>> 0) | ((t10 >>> 3) >>> 0)) >>> 0) ^ t11) >>> 0;
                const t13 = (t11 + t12) >>> 0;
                const t14 = (((((t12 << 16) >>> 0) | ((t12 >>> 16) >>> 0)) >>> 0) ^ t13) >>> 0;
                const t15 = (t13 + t14) >>> 0;
                const t16 = (((((((t14 << 24) >>> 0) | ((t14 >>> 8) >>> 0)) >>> 0) ^ t15) >>> 0) + s5) >>> 0;
                const t17 = (((t15 + s4) >>> 0) + t16) >>> 0;
                const t18 = (((((t16 << 13) >>> 0) | ((t16 >>> 19) >>> 0)) >>> 0) ^ t17) >>> 0;
                const t19 = (t17 + t18) >>> 0;
                const t20 = (((((t18 << 15) >>> 0) | ((t18 >>> 17) >>> 0)) >>> 0) ^ t19) >>> 0;
                const t21 = (t19 + t20) >>> 0;
                const t22 = (((((t20 << 26) >>> 0) | ((t20 >>> 6) >>> 0)) >>> 0) ^ t21) >>> 0;
                const t23 = (t21 + t22) >>> 0;
                const t24 = (((((((t22 << 6) >>> 0) | ((t22 >>> 26) >>> 0)) >>> 0) ^ t23) >>> 0) + s6) >>> 0;
                const t25 = (((t23 + s1) >>> 0) + t24) >>> 0;
                const t26 = (((((t24 << 17) >>> 0) | ((t24 >>> 15) >>> 0)) >>> 0) ^ t25) >>> 0;
                const t27 = (t25 + t26) >>> 0;
                const t28 = (((((t26 << 29) >>> 0) | ((t26 >>> 3) >>> 0)) >>> 0) ^ t27) >>> 0;
                const t29 = (t27 + t28) >>> 0;
                const t30 = (((((t28 << 16) >>> 0) | ((t28 >>> 16) >>> 0)) >>> 0) ^ t29) >>> 0;
                const t31 = (t29 + t30) >>> 0;
                const t32 = (((((((t30 << 24) >>> 0) | ((t30 >>> 8) >>> 0)) >>> 0) ^ t31) >>> 0) + s7) >>> 0;
                const t33 = (((t31 + s2) >>> 0) + t32) >>> 0;
                const t34 = (((((t32 << 13) >>> 0) | ((t32 >>> 19) >>> 0)) >>> 0) ^ t33) >>> 0;
                const t35 = (t33 + t34) >>> 0;
                const t36 = (((((t34 << 15) >>> 0) | ((t34 >>> 17) >>> 0)) >>> 0) ^ t35) >>> 0;
                const t37 = (t35 + t36) >>> 0;
                const t38 = ((((((((t37 + ((((((t36 << 26) >>> 0) | ((t36 >>> 6) >>> 0)) >>> 0) ^ t37) >>> 0)) >>> 0) + s4) >>> 0) << 0) >>> 0) >>> 8) >>> 0) | 0;
                out[i] = fround(fround(t38) * (5.960464477539063e-8));
              }
            }
          }
          return [k_noise];
        } },
      },
    ],
  },
]);
export { exported2 as noise };

const exported3 = tensor0;
export { exported3 as offsets };

const exported4 = bundled(2, { name: "product", parameters: [{ name: "a", type: { kind: "sparse", dtype: "float32", shape: ["n", "n"], split: 0 }, position: { file: "program.tensor.ts", line: 17, column: 25, length: 1, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }, { name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, position: { file: "program.tensor.ts", line: 17, column: 72, length: 1, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }], position: { file: "program.tensor.ts", line: 17, column: 14, length: 7, lineText: "export const product = (a: CsrMatrix\u003c\"float32\", [\"n\", \"n\"], Split\u003c0>>, x: Tensor\u003c\"float32\", [\"n\"], Split\u003c0>>) =>" } }, [
  {
    outline: "csr(int32,true)tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,tensor,",
    form: { kind: "tensor", dtype: "float32", split: 0 },
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[1];
      const a_nnz = leaves[0].shape[3];
      const a_starts = leaves[1].shape[1];
      const a_shards = leaves[2].shape[0];
      const a_offsets = leaves[2].shape[1];
      const a_entries = leaves[3].shape[1];
      const a_wanted = leaves[6].shape[1];
      const a_peers = leaves[7].shape[1];
      return { leaves: [[0, n, n, a_nnz], [2, a_starts], [a_shards, a_offsets], [a_shards, a_entries], [a_shards, a_entries], [a_shards, a_entries], [a_shards, a_wanted], [a_shards, a_peers], [a_shards, a_peers], [n]], results: [[n]] };
    },
    programs: [
      {
        target: "js",
        variants: ["js"],
        ranks: "one",
        run: function* (host, leaves) {
          const a = leaves[0].storage;
          const n = leaves[0].shape[1];
          const a_nnz = leaves[0].shape[3];
          const a_starts = leaves[1].storage;
          const a_starts1 = leaves[1].shape[1];
          const a_offsets = leaves[2].storage;
          const a_shards = leaves[2].shape[0];
          const a_offsets1 = leaves[2].shape[1];
          const a_columns = leaves[3].storage;
          const a_entries = leaves[3].shape[1];
          const a_values = leaves[4].storage;
          const a_slots = leaves[5].storage;
          const a_wanted = leaves[6].storage;
          const a_wanted1 = leaves[6].shape[1];
          const a_asked = leaves[7].storage;
          const a_peers = leaves[7].shape[1];
          const a_given = leaves[8].storage;
          const x = leaves[9].storage;
          const t = host.retain(a_offsets);
          const t1 = host.retain(a_values);
          const t2 = host.retain(a_slots);
          // program.tensor.ts:18: matmul(a, x);
          const t3 = 10 * n + 10 * (Math.trunc(a_entries / Math.max(n, 1)) + 0) * n;
          const t4 = t3 % 131072 + 0;
          const t5 = Math.min(Math.max(((Math.trunc(t3 / 131072) + 0) - (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const size = n + Math.max((Math.trunc((n + t5 - 1) / t5) + 0), 1) - 1;
          const t6 = 10 * n + 10 * (Math.trunc(a_entries / Math.max(n, 1)) + 0) * n;
          const t7 = t6 % 131072 + 0;
          const t8 = Math.min(Math.max(((Math.trunc(t6 / 131072) + 0) - (((t7 !== 0) && ((t7 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const size1 = Math.trunc(size / Math.max((Math.trunc((n + t8 - 1) / t8) + 0), 1)) + 0;
          const t9 = host.allocate(4 * n);
          host.launch(0, [t, t1, t2, x, t9], [size1, n], "k_product", "program.tensor.ts:18");
          host.release(t);
          host.release(t1);
          host.release(t2);
          return [{ storage: t9, shape: [n] }];
        },
        kernels: { source: "", names: ["k_product"], define() {
          const fround = Math.fround;
          // program.tensor.ts:18: matmul(a, x);
          function k_product(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const in2 = new Float32Array(arrays[1].buffer);
            const in3 = new Int32Array(arrays[2].buffer);
            const x = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const tasks = scalars[0];
            const n = scalars[1];
            for (let task = 0; task < tasks; task++) {
              const before = Number(in1[0]);
              const t = tasks === 0;
              const t1 = tasks + Number(in1[n]) + n - before - 1;
              const t2 = t ? 1 : tasks;
              const t3 = t1 % t2 + 0;
              const wanted = before + (t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0))) * task;
              let state = 0;
              let state1 = n;
              while (true) {
                const goesOn = state < state1;
                if (!goesOn) { break; }
                const t4 = Math.floor((state + state1) / 2 ** 1);
                const t5 = (Number(in1[t4]) + t4) < wanted;
                state = t5 ? (t4 + 1) : state;
                state1 = t5 ? state1 : t4;
              }
              const firstRow = (task === tasks) ? n : state;
              const chunkEdge = task + Math.min(firstRow, (n - tasks));
              const before1 = Number(in1[0]);
              const t6 = tasks === 0;
              const t7 = tasks + Number(in1[n]) + n - before1 - 1;
              const t8 = t6 ? 1 : tasks;
              const t9 = t7 % t8 + 0;
              const wanted1 = before1 + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) * task;
              let state2 = 0;
              let state3 = n;
              while (true) {
                const goesOn1 = state2 < state3;
                if (!goesOn1) { break; }
                const t10 = Math.floor((state2 + state3) / 2 ** 1);
                const t11 = (Number(in1[t10]) + t10) < wanted1;
                state2 = t11 ? (t10 + 1) : state2;
                state3 = t11 ? state3 : t10;
              }
              const firstRow1 = ((task + 1) === tasks) ? n : state2;
              const chunkEdge1 = task + Math.min(firstRow1, (n - tasks)) + 1;
              for (let i = chunkEdge; i < chunkEdge1; i++) {
                let sum = 0;
                if (128 < (Number(in1[i + 1]) - Number(in1[i]))) {
                  const end = Number(in1[i + 1]);
                  for (let segment = Number(in1[i]); segment < end; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), end);
                    let sum1 = 0;
                    for (let entry1 = segment; entry1 < segmentEnd; entry1++) {
                      sum1 = in2[entry1] * x[in3[entry1]] + sum1;
                    }
                    sum = fround(sum + sum1);
                  }
                } else {
                  const entryEnd = Number(in1[i + 1]);
                  for (let entry = Number(in1[i]); entry < entryEnd; entry++) {
                    sum = in2[entry] * x[in3[entry]] + sum;
                  }
                }
                out[i] = sum;
              }
            }
          }
          return [k_product];
        } },
      },
      {
        target: "js",
        variants: ["js"],
        ranks: "many",
        run: function* (host, leaves) {
          const a = leaves[0].storage;
          const n = leaves[0].shape[1];
          const a_nnz = leaves[0].shape[3];
          const a_starts = leaves[1].storage;
          const a_starts1 = leaves[1].shape[1];
          const a_offsets = leaves[2].storage;
          const a_shards = leaves[2].shape[0];
          const a_offsets1 = leaves[2].shape[1];
          const a_columns = leaves[3].storage;
          const a_entries = leaves[3].shape[1];
          const a_values = leaves[4].storage;
          const a_slots = leaves[5].storage;
          const a_wanted = leaves[6].storage;
          const a_wanted1 = leaves[6].shape[1];
          const a_asked = leaves[7].storage;
          const a_peers = leaves[7].shape[1];
          const a_given = leaves[8].storage;
          const x = leaves[9].storage;
          const t = host.retain(a_offsets);
          const t1 = host.retain(a_values);
          let size, t2;
          if (host.ranks === 1) {
            [size, t2] = [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0), host.retain(x)];
          } else {
            const t3 = host.retain(a_wanted);
            // program.tensor.ts:18: matmul(a, x);
            const t4 = Math.min(Math.max((Math.trunc((6 * a_wanted1) / 131072) + 0), 1), host.threads);
            const t5 = (Math.trunc((a_wanted1 + t4 - 1) / t4) + 0) + 63;
            const t6 = t5 % 64 + 0;
            const t7 = Math.max((64 * (Math.trunc(t5 / 64) + 0) - 64 * (((t6 !== 0) && ((t6 < 0) !== false)) ? 1 : 0)), 64);
            const size1 = Math.trunc((a_wanted1 + t7 - 1) / t7) + 0;
            const t8 = Math.min(Math.max((Math.trunc((6 * a_wanted1) / 131072) + 0), 1), host.threads);
            const t9 = (Math.trunc((a_wanted1 + t8 - 1) / t8) + 0) + 63;
            const t10 = t9 % 64 + 0;
            const t11 = host.allocate(4 * a_wanted1);
            host.launch(0, [t3, x, t11], [size1, Math.max((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), 64), a_wanted1], "k_product", "program.tensor.ts:18");
            host.release(t3);
            const t12 = host.retain(a_given);
            // program.tensor.ts:18: matmul(a, x);
            const [arrived, t13] = yield host.collective("route", [{ storage: t11, dtype: "float32", shape: [a_wanted1], isSpent: true }, { storage: t12, dtype: "int64", shape: [a_peers], isSpent: true }], (rank) => {
              return [Math.min(a_entries, n)];
            }, "program.tensor.ts:18");
            host.release(t11);
            host.release(t12);
            [size, t2] = [arrived, t13];
          }
          const t14 = host.retain(a_slots);
          // program.tensor.ts:18: matmul(a, x);
          const t15 = Math.trunc(n / host.ranks) + 0;
          const t16 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t17 = 10 * t15 + 10 * (Math.trunc(a_entries / Math.max((t15 + t16), 1)) + 0) * t15 + 10 * t16 + 10 * t16 * (Math.trunc(a_entries / Math.max((t15 + t16), 1)) + 0);
          const t18 = t17 % 131072 + 0;
          const t19 = Math.min(Math.max(((Math.trunc(t17 / 131072) + 0) - (((t18 !== 0) && ((t18 < 0) !== false)) ? 1 : 0)), 1), host.threads);
          const t20 = t15 + t16 + t19 - 1;
          const t21 = t20 % t19 + 0;
          const size2 = (Math.trunc(t20 / t19) + 0) - (((t21 !== 0) && ((t21 < 0) !== false)) ? 1 : 0);
          const size3 = Math.max(size2, 1);
          const size4 = (Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0) + size3 - 1;
          const t22 = size3 === 0;
          const size5 = t22 ? 0 : (Math.trunc(size4 / (t22 ? 1 : size3)) + 0);
          const t23 = Math.trunc(n / host.ranks) + 0;
          const t24 = (host.rank < (n % host.ranks + 0)) ? 1 : 0;
          const t25 = host.allocate(4 * t23 + 4 * t24);
          host.launch(1, [t, t1, t14, t2, t25], [size5, t23 + t24], "k_product1", "program.tensor.ts:18");
          host.release(t);
          host.release(t1);
          host.release(t14);
          host.release(t2);
          return [{ storage: t25, shape: [(Math.trunc(n / host.ranks) + 0) + ((host.rank < (n % host.ranks + 0)) ? 1 : 0)] }, n];
        },
        kernels: { source: "", names: ["k_product","k_product1"], define() {
          const fround = Math.fround;
          // program.tensor.ts:18: matmul(a, x);
          function k_product(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const x = new Float32Array(arrays[1].buffer);
            const out = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const a_wanted = scalars[2];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), a_wanted);
              for (let i = chunkStart; i < chunkEnd; i++) {
                const t = in1[i];
                const t1 = 0n <= t;
                out[i] = t1 ? (t1 ? x[Number(t)] : 0) : 0;
              }
            }
          }
          
          // program.tensor.ts:18: matmul(a, x);
          function k_product1(arrays, scalars) {
            const in1 = new BigInt64Array(arrays[0].buffer);
            const in2 = new Float32Array(arrays[1].buffer);
            const in3 = new Int32Array(arrays[2].buffer);
            const in4 = new Float32Array(arrays[3].buffer);
            const out = new Float32Array(arrays[4].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            for (let task = 0; task < tasks; task++) {
              const before = Number(in1[0]);
              const t = tasks === 0;
              const t1 = tasks + Number(in1[s]) + s - before - 1;
              const t2 = t ? 1 : tasks;
              const t3 = t1 % t2 + 0;
              const wanted = before + (t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0))) * task;
              let state = 0;
              let state1 = s;
              while (true) {
                const goesOn = state < state1;
                if (!goesOn) { break; }
                const t4 = Math.floor((state + state1) / 2 ** 1);
                const t5 = (Number(in1[t4]) + t4) < wanted;
                state = t5 ? (t4 + 1) : state;
                state1 = t5 ? state1 : t4;
              }
              const firstRow = (task === tasks) ? s : state;
              const chunkEdge = task + Math.min(firstRow, (s - tasks));
              const before1 = Number(in1[0]);
              const t6 = tasks === 0;
              const t7 = tasks + Number(in1[s]) + s - before1 - 1;
              const t8 = t6 ? 1 : tasks;
              const t9 = t7 % t8 + 0;
              const wanted1 = before1 + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) + (t6 ? 0 : ((Math.trunc(t7 / t8) + 0) - (((t9 !== 0) && ((t9 < 0) !== false)) ? 1 : 0))) * task;
              let state2 = 0;
              let state3 = s;
              while (true) {
                const goesOn1 = state2 < state3;
                if (!goesOn1) { break; }
                const t10 = Math.floor((state2 + state3) / 2 ** 1);
                const t11 = (Number(in1[t10]) + t10) < wanted1;
                state2 = t11 ? (t10 + 1) : state2;
                state3 = t11 ? state3 : t10;
              }
              const firstRow1 = ((task + 1) === tasks) ? s : state2;
              const chunkEdge1 = task + Math.min(firstRow1, (s - tasks)) + 1;
              for (let i = chunkEdge; i < chunkEdge1; i++) {
                let sum = 0;
                if (128 < (Number(in1[i + 1]) - Number(in1[i]))) {
                  const end = Number(in1[i + 1]);
                  for (let segment = Number(in1[i]); segment < end; segment += 128) {
                    const segmentEnd = Math.min((segment + 128), end);
                    let sum1 = 0;
                    for (let entry1 = segment; entry1 < segmentEnd; entry1++) {
                      sum1 = in2[entry1] * in4[in3[entry1]] + sum1;
                    }
                    sum = fround(sum + sum1);
                  }
                } else {
                  const entryEnd = Number(in1[i + 1]);
                  for (let entry = Number(in1[i]); entry < entryEnd; entry++) {
                    sum = in2[entry] * in4[in3[entry]] + sum;
                  }
                }
                out[i] = sum;
              }
            }
          }
          return [k_product, k_product1];
        } },
      },
    ],
  },
]);
export { exported4 as product };
