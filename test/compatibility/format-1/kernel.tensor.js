import { bundled, preferTargets } from "tensorc/runtime";

await preferTargets(["webgpu","cuda"]);

const exported0 = bundled(1, { name: "total", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"] }, position: { file: "kernel.tensor.ts", line: 4, column: 23, length: 1, lineText: "export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);" } }, { name: "scale", type: { kind: "number" }, position: { file: "kernel.tensor.ts", line: 4, column: 52, length: 5, lineText: "export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);" } }], position: { file: "kernel.tensor.ts", line: 4, column: 14, length: 5, lineText: "export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);" } }, [
  {
    outline: "tensor,number,",
    form: { kind: "tensor", dtype: "float32", split: null },
    captures: [],
    forecast: (host, leaves) => {
      const n = leaves[0].shape[0];
      const scale = leaves[1];
      return { leaves: [[n], scale], results: [[]] };
    },
    programs: [
      {
        target: "cpu",
        variants: ["avx512"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.min(Math.min((Math.trunc((3 * n) / 131072) + 0), Math.max((Math.trunc((4 * n) / 128) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((n + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 4 + 0;
          const t9 = (Math.trunc(t7 / 4) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 64 + 0;
          const t12 = host.allocate(4);
          const partial = host.allocate(4 * t6);
          host.launch(0, [x, t12, partial], [t6, t5, n, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), fround(scale), (Math.trunc(t6 / 64) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t12, shape: [] }];
        },
        kernels: {"source":"","names":["k_total"]},
        deflated: "7VxLbxvJEb7rVwwUGLADWdCQw4e8tuFbLgmSw96CwKClkUyYIhVyZMtZ7H/P91VVP6eHogUsYgXyQTPsqq53V9f0w79UX9rtul2ddu16t9medrs3zZuqvb/dbLvqYrPedVW36Rar6l318v5N9atgvT2+Wm0W3Xh0fFL983h9/K/3J9XuYrFq31Tru5tP7fZV9e59tbu7eXlf/Vkhr345umyvluu2+rpZXlYfvnwUsi9vu231YrG93r2q/nRW/XbUrrvt9zdHVfXi9Aw8r9uuXbU3aCXi5ebu06o9qXynk2o5baozQa+BDqkuU6xTBY4AvLrtNrulgaVDt2F/QRgDodverS+EIjsQOB4JsAFweXFzW+2uOzYS/6SqBTYB7CAplc8U6AUpJwKcAZhLOY2lnAMhCCKCzpwg54At1pfVssaP5gR/5mj/tNWG85NqtfjUrqoXy6vT7nO7jn+3q117ZO20PRy2Mj/95e9/+8fH28UWLa16y7nudLv5BtViLZ1l+HL2SrkHLpebtXAht4xLTDIKiSEKfGqM1AySxCK1s0fNgEgNUjMYnEVqYHrSdW6T2hlFIZm8e6yCph8wSu10Un4Zm4jmsFUiEs4u27YTCke/H7lRt1x3GOcYxynlzODVerNcr4hfGowiGdX4sLm5/Yig/9h93raLy48Y9C8pFowKtF1770bJWRy8HIN9EuhrZHZGg0MxoqEj0Wg0gP3AaOPgLIw2BXIo5qNtEjPjcDyImQYcB2eB2UyAHJ05s3nMTCN53XUbdiNVdgICfioCbXuQOJq0atq7IE9tw4NmziVCn1gkWjsTCd1imQ7OfmPFH0h/tea/upQA0SeWSVJgJtMskYmmPkgmpTii4UsynSuYZs9lQp9IphEtfRBHVXNE0xc4jtRxI5q9x1Hs7jkebPep4g/YfWQCleyOPjFH2v0gjhrvI3qhxJGTEsY4jd7jKPHuOI4PjncjORDvY433scW7zPGeJTqBpVQzinVwgtHoGA9kmLHpUMox6BOrSdvf3CErgiiSksxTCqHJ7y6XXw00xlSPvwqjeReXmNwE5Ce9hnbNqI1V1Ib2jMg1Z45cYcbhvHDaLXZfbHZAenKq1ZhK7W2upoDnIIC9AWpvEFffxugrJuY7Z0JthXD25uk0NaeAH5u+IjHXm8VqudiBwAJT4ep79eJeZXWAF5u7LmvBLN4tF5izRQKhZe/uibJAf0NJU2M3cm1Onavldtf9it72u11f8terarH6tvi+K8+q5EY/rlabiwX7sfETfvRbUUyHtrfIifcqy3sBtteM1oAQOtHpQ73ubjhkhqEcMcNQjpQB6DaATJJtJIc27brNFn7NbEfXiFmAEYocNvx1s7k9ci+hJgFPGQRpV8QmYFoXrrQuBDri3dyi1LUM9EWfI376aXP5vd8qVZb/RRyVwqedghS0IEfjevfNhEDgvNgJTOyHERxgiCWDMatoqQTAh9Xq683p7ma5PsXPl4rrhtlaaybmGVG3/be2M1j108flF8fnNSDgJTBmmFQGyTE6KzDF9IRY3EdC2LiVqhaWpD9SavjqgCQKlQhIoMwprw1KK+6QdS/gLbrFkgNkFVxHhAbdbdsbR0F0qa3goUV3IcGlQJpULMRsonDYW02E8O1FSwSlBe83Ll4g2dWC3wYCEwu6j4x6Ihx1BpQ65D9Sxwosqfak6Oh7Ja45MlvB4eym8AFrwZ6KPaK5wghDu8SlpBZAwsiSFgb0kX+zqKals7B23QGlqTODjWAw/KW53djiZJAzSkdXaJbhFX5G48tPsUVJ6LrYkOwAQSxgpLJJLaliWl3UHwCctnzv4hBIxuHIz10THQVS2QyKK0VNZjhOj8FfcS6t3sqzOrs/y/65megZ8r+EYNlL/IvZUL3LcRkHo47qkSYEqUDTYBtzOkCYKZyDKkpuLJUsXUiZGaW2GJQPAEYdeyiU8S/x5tPeGHBNI1Jg5sEYoAx+n/ZYo4W0J2WmT3tWmEZlZkh7wIzSXtMzkErb6Hhr+haS4QglFU4LpfBGhnPDrBPynXZT12hpBHBIetbGPHMUvWu6aQrpJhABvDBXNJL3G+roUl+DlNxnlya/GCDpL24ICbChD/dJ1E9iDdSf1+c69TUPZ7HGZ7GmYRp7TkVPDRKloue55ClCIgeGZPbswPTfzwyJHMiPq2cHPjVI5ECtViaFUj5MvOpgnTUnICtgLkGHQmPLmfxI/upUPmFxlFHUVesJK6OsrJhI9diwrnJlxQQFY0w8LSi0SUqJADXOhe8548yiKl3yFAsZElbQTBpdMpj4+iiObUMGsRMs8yyv124DRqql9a7dOvpJt+pujQU+5xJdVkMRrQXohHXP7vPd1dWq/YpPXZSiSV9SP0mbjJy2gdJ7VKJbbGktucS3xLsSZsGEDkUV4H0tRie+bIqxrH66QhGLkuv0az29Go9eJhjoinowb0JFljfNB0otgLBwkkozLcSiajNlTB3gv6ladcpAG0YHOe1Qa8k99XETi+iR4bDY3ej3aHdP5Rtnn7upeNJ0mLunjEF0KKoAA2uVPGW0Pc7dU3yD5E39CJhOB9099V8rXhofoj13MyyH/RfcrbsiM8bNMDrIaQc76TDzCSoW0SHPkOZid88kaT3O3TMG1l53z4CfNB3m7hljEB2KKsDAmsZmjLbHuXuGEZI39SNgNvQhBRCCI5PGh2ju7hnDcth/3t0zHa4zxs0wOshph8aig8EkfGMRPTK+CmN3zxlLj3T3nIG1191zBFfSdJi754xBdCiqAAOb6Iy2R7obIyRrmvcjYD4adPccwZFJ40M0d/ecYQlZom/5OTBk+USJW6MLIXYrFhxSBujcP/fRFUsWhNIZZs5I24OlCWLOALuihDGWMDkRIsAqWwHB5EgZw33B57HO/cRXxtIBdM7wKooF75EIsIpincOVjpQxfCCgDGvfvAgsdfQ5HV0S6xyDg0SAVRbLhUVgyMgAOCUVsBTpIE+f09NFqSYiFVNJWaponlJKhWkqVMiA08VkFML5HHFgS1PKw5rhp6x7CGtrk+CO3n2Ix4QaJ8eWygYaMihqHRu1jov6zMcW+sbdCGNEZQU5OtBAsl4LylKRA/Ek5VGoye2MVgR3EjDY9EyC2hqM8KFIdmDFB6jzwWSKB1IJHxCWD7iLD4w8Piy1w758wJ58cI9NnkanNkLc3pKnkaon77lQG5KtyefDHEi5hRjcSJ3eubaHdaZDsj7r57KRjEb0NAyGq2RlgjUZZyuToGICSvnEBkZvfFSTZLjGbCVMfcagLE1TMofYrIJ3JRZPUvUZ47U0S0lXoe0yf0wsailNUbXsjPpYirBJUTIBOBsqw27A4LJJOjy5+1oARKzDvlnvBpvU7eUpednMd3p75k57SJjALhDBxK1FWoZTQivT13xkJ8f6LrBeZjf5heFtzMwJslVbcoJ1FvqZGIc64oH8aFiMsCGz7S8WYHInRdSGEO61uXCWHWQ0PyCSBCZsiR1fxRtyCNsQ1L02FnzFpA7aOTfZnQa8FISlvekRhJDvxTgRAzPuOpCJfQ5nhwdmXsPyKWkvFiNwfxBxwzpp6wfRW4YlEyoeTKh4SELlkwmVTwteSah8wmDyZN7C06Hrw5AN11ANk2kcj5mlXtn3Ls3SsJOkjJFlUdkCf0DVPAIHVC0LpI99ijxkhCETOlWHChIRnA/9uqllv/4BVfPgH1A1VcBJpI9U8dQoQXh9ZqpligfDOFU5kMuqgh0f+mVWyzmCB1QF06RtQFWT1AQ3jU0wk9PENo1Nf9PJNHQKewM4XzsVncqNqSpnHcqqgrKoaIgc99gx3i4uytMFcZwS1sUngZCh/KmrunCKUygZYnrkj8SsG0dc2PEGR5QZds5HttnjIzfANnJ4NRE+rDfd5+X62rowqkXGmDnaYV5MSv6zupZ9eDGUIGpftZCVNLIXH3OncAEZHgg/LH5kix6NZQvJLv3hFmpodk3ugRGcaBo1kCbRSPb5M+bhEExd2OdHF8whnotrRIwlncMsIi2cQqJDQ9FcIkcFMgki9enpXACg9QVwTra+gT8bhL178dwPP76KEkMLLh4r/j+6fEEzYhEb6OKBBOtHLl9k5/ylzMdPgXPMHCSMDiEOoIIwNlho4Fya5DC6lOWZOOgVyVMozhNWQSCXbYBfkMidV6Sxc5HQJ5aJBs5lahKZaOWDZDKKPmMlaKCjYMlTuUxy+cLLRDsfxNFuHvgslaAlByFzjugTcTz88oUqEcrHBO0PuXyh576kPitxNBPQ6D2Oj7x8ofEsRUaJo4Ld5Yv0KgQ6gaWkd8Wi7Q9iqr5Cvigyze5fJGqiT6SmTNtcUCBRTCkIA22nwaObC5xu8VdhNC4zucW/5nC006oJLTtDNnyrQtJjL0GfMr+7WxDA1RcWQ/bGskd5s1CSt6HrEG7u5IlPbR2ziNI3T2cs+4I/NItEQrqLDU/6DgQ+40JbXAoKUFcAA0LoxJAd6oUV7L1QxucwlKE5AL34fLfuqyCtkTzaHBUXkbXoDDEEMPZUGKEYAO9yYQOYX2cSLn/MrQdVIzbE8+GWnxuSL5BwLDA9ugKYsYSR7H3LNpDTPjrgAAvBGS3Dx0vyGqJ+igWVHg2tI7MoRQqBTMpBAhT9+pzSGI0BEqZxg4vUqAwtC+PmD2cIdPAbFFqFls2kFaiW1AAUF6/5HS0vM2b050Hz1CDRoGFV8ezApwaJHMjx/OzApwaJHBjmpmcHpv9+ZkjkQCmLw0IMZkYH89Ox+lfnTLe8KIU0YKH2kBbO8kf+Tad6WcfJiLvugBaqYy5mp/9RDr/scj5p3RGapeoIP0PNIYtBIkgcq05ddw4jLAEVxWWZlH5/CxlDTL/ZQEs7+WqnwBgkT/A5Eq3Tsvgpr9DTLPK/chSGHDsayaALKyWAU1IBS8upsNlZ1Li/eCRkDDHX2NY66PPhTiCqHWwNS1aURIKCnCCWGkgWl4oGklWD6JptBucWnZD0qod1pxg1YKn/ZPlJsEoGKqw8CRlDzAxk+4Oy/DTcCUS1g+01yHKUSFCQE8QyA9GhJQPZbeDB42C8Nyskg+o+M8SoAUsZlq7XBgMV1qyEjCFmBrL9J1m4Gu4EotrBzkyGraeCnCCWGkjWtIoGQlySGLCKBho77YLqfmwXVe9/yHBJKV91AF7WdW9elRSnOS1sZ8WSBiE1D8jy2h4sDTLZzypZxVbjaOmyVdys4BmGfa4YtYe1b9gDS0NQtq1KYun/lSK3VIticfPKkTKG+6IkYPnhXsZSx8tuVVEsGWRy77Qs1iSQMoaMEoBTUgFLkQ7ytFw7LUqFCCMRYJWlioa+UvIjPwR2qAnwQU4Xk1EI7QZxUDhF6O/hhO4hvK1NAjx6j0JcrueUP/cTLkgIwkWGCa0RmPiRU4dBZMcN5YpPpqanADAjJitPeN1H1uL434KAiVQoE3i9x22gRLGDh9HvUKTIxZ+f9+xhuGgEnIK5GMmxr/T04UQ3VeTuUBoyvCzkbYmfDN/9yze8s8M3d1ZLbgSpwQxB/08Pmznlik7p0JucxLCzGXgXSvqmE5Dc4Ckd9ZCOJHwSN/RPeZTOusk9Hx9OETK4w5zkqngPJCpF8nkKivd9IVd3hmfQbNrV9XG9liMOiBmbJ/YdTuTdGmjCQDS15Cgc7yIllDKrqA/lmk8pa/ESD/5qlRiu38RYuVEYDoUzeT1B0IRIypsG5zheyUkYyR0eQAesL3d20ljnRZ3egTzeW0n7PpC2oswoN30eMohc6XkQiaFUCnavf+8yTT/g5VgTkw0eNpT8sSQmGz6ZbPhksuETlpOnRY9D14chG66hGiZTHB52Lk8uDpUCiNeV8FeDWy707NcS1JOmAS3Lsuhjnw4P6T9kPdNyaJhQbPzVYSK3jfZrmQf+gJap7E4YfaQ6p/YIcusz0yrTOdjEtOQILmoJZvirBb9ce9qvJfglTQNampAmsylrMpmIJrEpa6qbOqac09Xr7jzstHPa2kG8OfNDUUvQpXqKxRG+/xAerz2RsHXgaB9O+rLLzMRDbE1DAhZWhiNXo+KvpdLFKE7ZCuTIoxohz/FuFBNZnOb81SjrGJIcG5jYwn6mS3DpZvvFamHU+mWB6PSqiBT+a7QMKTGjYu85Re7CpvRrL83BORPi8LNUu2COcq+Opju2CPPebpdfF12r//P3AiEAReDBRddtl5/uunZXYfv+XfUbzg7crb8t8T8AHcM4r1ft9WL1WgfH62/Ly+7z8bvjST06rn7/Lw==",
      },
      {
        target: "cpu",
        variants: ["avx2"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.min(Math.min((Math.trunc((3 * n) / 131072) + 0), Math.max((Math.trunc((4 * n) / 128) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((n + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 4 + 0;
          const t9 = (Math.trunc(t7 / 4) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 32 + 0;
          const t12 = host.allocate(4);
          const partial = host.allocate(4 * t6);
          host.launch(0, [x, t12, partial], [t6, t5, n, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), fround(scale), (Math.trunc(t6 / 32) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t12, shape: [] }];
        },
        kernels: {"source":"","names":["k_total"]},
        deflated: "5VxLbxvJEb7rVwwUGLADWeDwLa9t+JZLguSwtyAwKGkkE0uRCjmy5Sz2v+f7qqqf0zNLabGHXfkgDruqq6rr1dXTRf9Q/dTst83mvG22h93+vD28m76rmsf73b6trnbbQ1u1u3a1qT5Urx/fVT8K1vvTm81u1U7Gp2fVv0+3p//5eFYdrlab5l21fbi7bPZvqg8fq8PD3evH6q8KefPDyXVzs9421dfd+rr69NNnIfv6vt1Xr1b728Ob6i+j6ueTZtvuv787qapX5yPwvG3aZtPcYZSI17uHy01zVvlJZ9V6Pq1Ggl4DHVJdp1jnChwDeHPf7g5rA8uEdsf5gjABQrt/2F4JRU4gcDIW4BTA9dXdfXW4bTlI/LOqFtgMsKOkVD5zoBeknAlwAWAu5TyWcgmEIIgIunCCXAC22l5X6xpfpmf4s8T45V4HLs6qzeqy2VSv1jfn7ZdmG39vNofmxMapexhsY3b62z//8a/P96s9Rhq1ljPd+X73DUuLV+k0w4fRG+UeuFzvtsKF3DIuMcnIJfoo8FN9pKaTJBqpnT5qOkSqkJrO4DRSA9OTrnOd1E4pCsnkHdAKhp6glNqtSfllbCKa/VqJSDi97JtWKJz8cuKibr1tEeeI45RypvBqu1tvN8QvBaNIxmV82t3df4bTf26/7JvV9WcE/WuKBaUC7dA8uigZxc7LGOySwFwjczAaDMWIhkai0WAkPiHaGJyFaFMgQzGPtlnMjOF4FDN1OAZngdlCgIzOnNkyZqaevG3bHaeRKicBAV8Vgbo9ShxNWjX1XZCntvCgmnOJMCcWSfJeKhKmxTIdnf0mit+T/mrNf3UpAWJOLJOkwEymRSITVX2UTEpxTMWXZLpQMNWey4Q5kUxjavoojrrMMVVf4DhWw42p9g5H0bvneLTe54rfo/exCVTSO+bEHKn3oziqv49phRJHbkqIcSq9w1H83XGcHO3vRrLH3yfq7xPzd9njPUtMAkupZhTr6ASj3jHpyTATW0Mpx2BOvEzq/u4BWRFEkZRkn1IIVf5wvf5qoAm2evxVGNW7usbmJiC/6U2p14zaREWdUp8RuenIkSvsONwXztvV4SfbHZCe3NJqbKX2tFRVwHIQwJ4AtSeIq08TzBUV85k7oY5COHvydKY1t4CnbV+RmNvdarNeHUBgha1w87169aiyOsCr3UObjWAXb9cr7NkigdCyZ/eJskC/Y5G2jMPYjbnl3Kz3h/ZHzLbvzfaa395Uq8231fdDeVclN9pxs9ldrTiPg5f40h1FMR3G3i+rRxXlo8CaWzprgIc5tHnPpIc7BkwvkOHSC2SUlIH7ADEp9pEMOnRod3uYNFMbrSIaAUaobzjw993u/sQ9hHIEPMX/06lwS8C0JNxoSQh0uLpZRKlrBejrPUf8/HJ3/b07KgWW/0YclcJnnIIU1B8DcXv4ZkLAZ14dBCbqQ/AGGNzIYEwoWiUB8Gmz+Xp3frhbb8/x9bXiugjbarnEFCPLbf6r4/RTPfW41OL4vAUEvATG5JLKIOlFNwRml44Qq8dICAtZKWihSdojpYYDByRRqHhAAmU6eWtQavGAhHsFa9Eslhcgq+A6IlToYd/cOQqyltpqHWr0EHJbCqRKRUNMJAqHvlVFUpFk3hJBqcHHnfMXSHaz4rFAYKJBd76oZ8JRNz8pQf4nJazAkkJP6o2uVeJyI9MVDM5pCu/RFvSp2GOqK0QYxsUvJasAEiJLRujQJ/7JvJqaztzaTQeUqs4UNqb7avniYov7QM4oja4wLOEVvkbx5XfXoiQ0XaxIToAg5jBS1KSaVDGtJOoGAHcsP7sYAkkcjv22NdMokKKmV1ypZzLFcWcM9opSafVePqvR4yj75/agPxYEL4hEHdg7VBl049h2GgRjjR+p1VLbTJg9YRWFS7iHXMCiwl7VSEEWZYIYlPuL0pxoypM6TMzjs8QERtSok1Ist12A0ld8lmA1E7KEFGQ+S1gJFxVkIUsAM8oS046CVNqpuue0qyHxXixS4dRQCp+K90+pi5AedJqaRqsIgEOOsDGG5Un0rNE5LURnIAJ4IbVOJU1OuUaXKabIYF12aa6IAZIt4oGQL6a04ZBE3ZifYvnT0YVp7deDfuqDfjpl1L+kyH1pmSqEystYLwvDl7RezbSzwq4dkobqQyN+BrIC5oumkCT3zEIn8lfT0IyJPaOo76ZmzOpZSpzJzjflnuBS4gypPiaeJkMdkjQYoMa5ULoZZ24I6YsN0ZAh4Zxs0ujpYOZze+QKhgtaZzjQrW+37i2rJPrtodk78vGs6mGLQ7wziB6dsf3r1jljxj58ebi52TRfUdNiE42nkvZZMmLEZAhkPmID3eOd9Zpn+DWelSrzPPBL0sPuuoXOfLKPkCzp32DnxT5x/nV5Mxm/juGYhy0sG8Eeko0sy3sDIDgXpXLMC/6ny5jTj46w2Vx1Oadz9aODnE7Q12Vz7yqRgB4VRootjFnPtfBcCrIBC3PR8chRFp7T5YBfkh6a1YJvTud6hoXnqJSykY7N5/M+C899QeXl8O7YsTB9sN9kwcJqswVdpR8d5HRCreXMwuehSEKHu0Ayi028kNT0LBMv6EpDJl4APR45ysQL+hzwS9JDtZqnFvSuZ5h4gVjIRjpGX/QUeIDAHTI5vD/mJl7QCftt5k28MJvRV/rRQU4njM1qdCDhG0nocVGrxiZe0n2eZ+IlXWnIxEu4UzxylImX9Dngl6SHak1qetdzTIxgSEeWHaMvx30mXsIdMjm8P+YmXtIJIUZ0rFgCQ46dStsGndtwWrF+kF1dt/Kl96hIsCCT7h1LOlc/kqafJV3qhvJFSMKBhceSR+6iBuA9jpBxG3A2j3Tht7MikobLBd2pJBJsRhJAKol0AQM6QsZt2IMMaWCrA5Ka94LmLYh0gTggCSAVRXKuELjRGwBOCAUkxTnGuBc0bkkiuBFJAKkoUbT/KJ3C9hMKXMBpVrIJ7nsB29upWFnYMMyTTQ9ubGPizNGzd+mY0NTJsedSAw0JglpjodY4qEfeoTA3nkYY/SirpzGB+pFXRaAsBTUQ0/K5LpTU1kgRwZ0EdDK9OBRVgw+OReQGTvwAcX4wY+IDmYMfkJUfMBY/EGv8WHzkSx6fFY2+90+g5CukWyLLeePY2+KRBlI96uaesQQRZhoGfU3yJ8GaN7OXGqCi4knZyu90vbgdilT4dspepdUj+lRhK5FUb7kfz0or3kjqEb2tsJPITKEc7xpHbSN11AUENwjIJCfhC66GSYfpUbVcRPRvvX6nBhGbMLAz3eEeqLk+Jyvdnc7vR+4qtaajQCMQQGWtRVTeicSEsqWaaawpo6N5m2QKk2+ISeNkupebkILuba5QT2U4Uv/D6cyQ6FM92hrax6HmVCYOwV/zISnI+eDTXYTREUa8EArENYqg9diAQ/DffIjleCn3gm7OKbSXdD2udNkzhgSBvBtE0IeZPfnSZ1pOGN4XDcnnnSEk+tugz/D2Jx7q+Mx7uiDWzg8mGnwwHeLDpQb9YBrFh/nsxLKjXAIVtkGsUULbKuFaroOGBc28piyoY68fqWip2G5JTtCe/Vr48kMr/FpunoYFzVyuLKjJZBKavCa9qdkkNHnnTlA6f1FQIPJDT5u13GfhfmK/uirmGqLC30naEozccQEYO7u/Ea+BN5Rg004MErNpdNNwvYJlY2eyO1i9CdI41p2eFz5CDo9QBh8/bXftl/X21qbQn0TGmDnGITCSmj8t1dq8QzUJos4VBU3ccmnxmDuFC8iwTPhixpebJAz2aIiWeYKGQqIIjGBDtyIYJ1mRXEZlzMMFZS0XUlxvlI7YJUQ7JOloimUmk0NGkhGmo+hCN8pLcq2VSRCWX7jVwoySAM7INjfw54Cwdw+e+/FdRdijdKtmt9efqCdW48m7f4L1lJ7YrP1SKkN8FTjd+yhhtJCkvxeEsQREBefSJD2CUs5l4mBWJE+hqEtYBYGsoKamCxK5XhIqOxcJc2KZqOBcpmkiE7V8lExGkUovyWQ5hTrvyCQ9sV6mbl5JSAWO1hDqE0WCljSp5BwxJ+J4fE+sLiLUIgna79ITq00GUi+UOJoKqPQOx2f2xKo/y75b4qhg1xMrx67AUhxe0rtiUfdHMVVbIV8UmWZtsckyMSdapuyxPIKSKDI/3EDHqfCooZQbKP4qjMplJjf/1xyOcWo1oWUbY3+zq6THToKOuj6RlNyi2PdlT6yAlDcOlPrU16Xq9k5u2DrKIsKePJ2JHI6ftItEQrp+0z90ayoOBWEsqgQFpq98AjzMocf2TMI7yiEgnbMXSLcsA6++PGy70stoJIsOR3VFpCjaQXQAjIHiItQB4F2uaQDzbyaEy+/TjKrLiPTwJ763F8XSb5hIXKko7VEHJoxgUZDTOeqbgAVbRq8o49eValG/GYFKh4ZWXJlREWyQSTmIPTGvyyk1aQwQq8YDzrBRwVYWxmVapwhM8C9vuy3AQU1aq2nxCUDxxaC9tQQZ5r6X5GPcrl7Seum6L2m9IVG8jPXKDhiOW4hqB/OpRNWh8e5eY8qeCVjImzLCDHXinzRNyWktI+6mA1rYCPmyVc96Lmmyfsv5pDkzDEvGDF9DvpQjnwgSmdat1l2uhXNeUVpm+LTIFjKGmBZmoKWTfKLu8gXF7F0M03bxHRx1Ir+H7LonpxnBsBBmeIATQgFJj0/hnXhxtd3ToZAxxHy1dpihufsngahOMGyaXwToSglSqW7k7FjSjZwJoh84pGC+DxaCftnhUBlhBiQ1mxwtBamkm8KpUsgYYqYbexctR8v+SSCqE+wAL0dNkaArJmhlyqEpC8qx32D03ebzxwpCMKzbJ4MIMyApt9JPGoJyCmdRIWOImXLsrakcSPsngahOMF3KAVUk6IoJWqly5KhaUg6ckaSAVFIOT65CMKzbx3Jx3d2ai+fETsMHf+KYTB1Mo5LRNIXJMbln0ZBRIz+8Si4iaQjIG+WCRux8zegsasRtAJ5beHccYXaQBsIcSOp48g64IJL+IFV+4FASiS+CHSHjNuAaAcmHdxFJzS0/ZSiJJEElP1coigSjO0LGjZ4BcEIoICnOMcaVnyqUJIJLkQSQihJFYa50fJQHRw5bPs4KNCvZBFeewvaF5g/f/RymB3e2MXHo6DlyaWmKLp9EEi6IfuEiYUFdBCY+UuoQNNYlIo3V2TI9BYDpKVn1wSZrOVXzd5dgIgXIDAbvcOupQKxfJPoeahBpt/79WkZCezYwCsulF8a61qaRmb7ZlJ7r1OTssva6wFc63/DJkD3PfLKOEWmm1vUaXH/zaP0i0uNcaFqQy0y73cSzENIn3SukA7pwVSrzSDa+FO3ckpZ6FaRJ2ntCwAVnKJIcFW04tSiOzyxYctcI0vjcv89lm6O+ojqXvmbRfMTXLDDQUsL+ZCyDDqRLkm4GdnHHZDJ9qOWkSbqQaNgEjb9aoYQO5ggpVwddoNtSkQuBEbhONtK3DbGhOWEiHdCA9uhcOp5T12afcyBvY09NMlEekz7pX1GFNET/Gg69p+Dafu15Q3LHvX9TW4U0ThfMzlZt/FVvlK7mQRnBNx4py+g460cqVSqxW43J2OOa5Iq/6prSMD0oY+ZuZRlNHBPORDXBTbkmnIlqzRTSgF2SEWj4S8/DEZdeO9hIwWZlUtW0J93W/alDbgroycRWvxawtWELjjQ7x6Vx6LXGTENixlcgHZaLCHGzxOIZGXHc+KZomxiihgOMlPBi2kVMemFytVkZte6uImt6U0QK//VAhhRrUZF7W8kSL0i+DJHrS7qQgwWMTECiy+i5jhNo9X6//rpqG/2/9FYwPOSH4VZtu19fPrTNgTcvH6qfce3zsP22xi+FT6GTt5vmdrV5qw799tv6uv1y+uF0PJufVr/8Hw==",
      },
      {
        target: "cpu",
        variants: ["neon"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.min(Math.min((Math.trunc((3 * n) / 131072) + 0), Math.max((Math.trunc((4 * n) / 128) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((n + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 4 + 0;
          const t9 = (Math.trunc(t7 / 4) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 16 + 0;
          const t12 = host.allocate(4);
          const partial = host.allocate(4 * t6);
          host.launch(0, [x, t12, partial], [t6, t5, n, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), fround(scale), (Math.trunc(t6 / 16) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t12, shape: [] }];
        },
        kernels: {"source":"","names":["k_total"]},
        deflated: "3VxLbxvJEb7rVwwUGLADmeCQw4e8tuFbLgmSw96CwKClkUwsRSrkyJaz2P+e76vqR3VPD00rWdiJD9JMV3VVdb26prvkn6pf2v223Yy6dnvY7Ufd4VXzqmof73f7rrrabQ9d1e261aZ6Uz1/fFX9LFivz282u1U3nZxfVH8/357/4+1FdbhabdpX1fbh7kO7f1G9eVsdHu6eP1Z/VMiLn86u25v1tq0+7dbX1btf3gvZ5/fdvnq22t8eXlR/GFe/nrXbbv/l1VlVPRuNwfO27dpNe4dRIl7vHj5s2osqTLqo1vOmGgt6DXRIdZ1ijRQ4AfDmvtsd1g4sE7od5wvCFAjd/mF7JRQ5gcDpRIANgOuru/vqcNtxkPgXVS2wGWAnSal85kAvSDkT4ALAXMq5lXIJhCiICLrwglwCttpeV+saL80Ffiwx/mGvA5cX1Wb1od1Uz9Y3o+5ju7Xv7ebQnrlx6h4G2zg7/emvf/nb+/vVHiOtWsubbrTffcbS7Cq9ZvgwfqHcI5fr3Va4kFvGxZI0LjFEgb/VR2o6SaKR2uujpkOkCqnpDF4jNTAD6TrXSe2VopBM3iNawdA3KKX2a1J+GRtDc1grhoTXy77thMLZb2c+6tbbDnGOOE4pZwqvtrv1dkP8UjCKZFzGu93d/Xs4/fvu475dXb9H0D+nWFAq0A7to4+SsXVexmCfBOY6MgdHg6FoaGgkOhqMxG+INgZnIdoUyFDMo21mmTEcT2KmDsfgLDBbCJDRmTNbWmbqyduu23EaqXISEPCqCNTtSeJo0qqp74I8tQsPqjmXCHOsSJL3UpEwzcp0cvabKv5A+qs1/9WlBIg5ViZJgZlMi0QmqvokmZTihIovyXSpYKo9lwlzjEwTavokjrrMCVVf4DhRw02o9h5H0XvgeLLe54o/oPeJE6ikd8yxHKn3kziqv09ohRJHbkqIcSq9x1H83XOcnuzvjuSAv0/V36fO32WPDywxCSylmlGskxOMesd0IMNM3RpKOQZz7DKp+7sHZEUQRVKSfUohVPnD9fqTA02x1eOnwqje1TU2NwGFTa+hXjNqUxW1oT4NuWbsyRV2HO4Lo251+MXtDkhPfmk1tlL3tFRVwHIQwD0B6p4grj5NMVdUzGfuhDoK4dxToNPU3AK+bfsyYm53q816dQCBFbbCzZfq2aPK6gHPdg9dNoJdvFuvsGeLBELLPfvfKAv0HYt0yzhM/Jhfzs16f+h+xmz33m6v+faiWm0+r74cyrsqudGOm83uasV5HPyAl/4oiuk49rqpHlWUtwJrb+msER7n0OYDkx7uGDCDQIbLIJBRUgbuI8RJsTcy6NCh2+1h0kxttIpoBBixvuHAn3e7+zP/EMsR8BT/T6fCLQHTknCjJSHQ4erOIkpdK8BQ73niow+76y/9USmwwhtxVIqQcQpSUH8MxO3hsxMCPvPsIDBRH4I3wuBGDsaEolUSAO82m093o8PdejvC63PF9RG21XKJKUaW2/5Tx+mn+tXjU4vn8xIQ8BIYk0sqg6QX3RCYXXpCrB6NEC5kpaCFJmmPlBo+OCCJQsUDEijTyUsHpRYPSLhXsBbN4vICZBVcT4QKPezbO09B1lK7WocaPcTclgKpUtEQE4nCoW9VkVQkmbcYKDX4uPP+AsluVvwsEJho0H9f1DPhqJuflCD/khJWYEmhJ/VG3yq23Mh0BYNzmsIHtAV9KvaE6ooRhnHxS8kqgMTIkhE69Fl4cl5NTWdu7acDSlVnCpvQfbV88bHFfSBnlEZXHJbwiq8mvsLuWpSEprOK5AQI4hxGippUkyqmK4n6AcAdK8wuhkASh5Owbc00CqSoGRRX6plMcdwZo71MKq1ey+9q/DjO/vk96L8DwcGNiImcrkLSvaxO1Tkn6tdSQ6U6mzKrQVsKlzCMMcrNvlZ1S6FkItSCcjsyzjhDoTSjqC1E7xTK1WiQEinXaYTShiF6WWXE6JVCKUSvK61MoRSjF5gmepu+gkTaRt2m6WtIvAqLVDg1lMIb8cqGwRPDVqepaXR3BzjGrhtjuJyZZ42aphA1kQjghZTXSPpquEYfwQ3W1WeXxrAFSBTbgRjHDW14TKJ+LDZY/mTcaGnffD0YmxCMTcNo/BEi6keJ7Oha31cOFh4/ghwaybNCto5OqXKqR81AVsA8YIhBuKeXn8lPdfMZE0dGUc8kZswaWcjNJLM2zDk+5GZIppZ4Gmw6JGEWoY5zYct2nJlw0g9a0ZBDwveRk0arwlnIHcZEDhe0LlDIr2+3/nRNEsn20O49eTuretji480bRD+ZsL1oap4xIxw+PtzcbNpPqGWQpO1U0r5IRhwxGQKZt0jQe5xVrvnttsazUmUeAX5JethdU/QsJBOD5JLKDTI78tDoU3MznTy3cMxDisxGkKOykWU59wCCejiVY17wP13GnH50gs3mqss5nWsYHeR0ghptHlzFCBhQYSRrYcx6qoXnsuEfsTAXbUdOsvCcLgf8kvTQLDMdkOhcT7DwHDtxNtKz+Xw+ZOF52LCDHMEdexamDw6bLFpY978FXWUYHeR0gsMOacgI6FEXyGXWwgvJTE+y8IKedMzCC6DbkZMsvKDLAb8kPTSraWpB53qChRcIhWykZ/PFQP0ACLwhkyO4Y27hBX1w2GTBwgutCxd0lWF0kNMJ7pN2Qf8RvkbCgItSyJp4Se95momXdKVjJl7CnezISSZe0ueAX5IeqnVS07ueYmLEQjqy7Bl9ORky8RLukMkR/DE38ZJOCDFM1boEhnzVKG036N2G04rlg2zqupMvg0cZwaJMunUs6VzDSOojS7rUDeUzSMKBdceSX3RFDcB7PCHH7YizBaTLsJsVkTRcLulOJZFgM5IAUkmkSxjQE3LcjnuQQzqy0wFJzXtJ8xZEukQckASQiiJ5V4jc6A0AJ4QikuKcYtxLGrckEdyIJIBUlMhsP0qnsPvE+hZwmpVsovtewvbuo0tZuGGYJ5se3diNiTOb5+DSllDj5dhzqZGGBEGtsVBrHNTj4FCYa6cRRj/KymlMoH7kJAKUpZ4GYlo914WK2t2fG7iXgE6m90WiavDB1wq5gRN/gTh/MWPi1/QtzwlC5nM0gg8CJV8FXQ+ZLBjAHQSONVjqcT+/TCRQMNNh0J8kRxKsuTH7LgYVFU92Nb7TvWynC6nwgMP1utRj+k1hu5B07vI7npWW3SzqMT2qsFvITKFsd4aTtoraNHjA1BGZ5CREwdVh0ikGVC1nzMPba9iNQcRNOLL73OGIv70ekZXuQKP7sb8lq+kM0AgEUFlrEZXH3ZZQtlRnGnff3tO8m+QUJm+IO8fJ6V4OuQu6d3OFeirDifo/nrIcEn1qQFvH9mqoOZWJQ/DXfEhqbj6ElGYwesKIF0KBOCEXtAEbcAj+mw/F5JdDQhb0nGLnQN/jSuf4E0jAyLUpEYh25kBODNmUE47vfQ4p5J1jSPS3oz7Dg3071POZ13RB54nA5S8skr9qlwHlDL+wnWEdEr4Tl8vkNP+4MJlnlIVhUo5SOJl8OtZGh5IwoM1fWo3XcjmAE+D96qoYikRJc1/sd4i+EO4Ca7kZGM4/6R00iblpdKJ4gI2lIXG72yewDm6umx3hQg6PWD4f32133cf19tZNCU5hmWMclkDMhw+GWs7xRU2CqHNVQfqJWetxvuFO5gGZNyPhxbVC1HLMj8EBDdEyp2tIjtM1jiIj2NCvCMZJVxQyR2Qer2bq0E5hopX3BQzJJFqnPgn4yTFgZYTRaq6yTNjKhUMmQVy+3DlkArBBoydA443s5kb+HBD2/iFwP72fAilcdzL2ufwfdQNSjTiDA7pYIMH6lm7ArPFMCie8CpwedpIwWmeFfJFgSc8uFEcF59Ik3VFS7WTiYJaRp1DzJKyiQK7eDNkhQQMdBUtOyETCHCsTFZzL1CQyUcsnyeQoUuklmVyeps57Mkk3YJCJej6Jo2uFC2GaoCXX8zlHzDEcT+8G1EXErTpB+126AfUaV7baEkenAiq9x/GJ3YDqz3F3TNBAR8C+G1C+SiJLcXhJ74pF3Z/EVG2FfFFkmjUEJsvEHLNM2Qf5hUaiSLxwAx2nwk0rHa+c8VNhVC4zufN/zeEYp1YTWu5KeLjNT9JjL0GbfjckJb8odry4J2yDjjd2MH0a6s/zeyfrBR3lPu+eAp2p3Gp80y5ihPSddv/TTXmomeOYqQQFpqceER7n0GMHJuGY7hiQzjkIpFuWgVcfH7Z96WXUyKLDpq4wiqIdRAfAOFJcxDoAvMs1DWDhw124/D5teLoMo4fvcKMsC6Y9GeC+hJPGkAMDOWoa5HSO+gxgUcfm9MyepKmmwyYBKj0aWgllypaCnXuI1zPm9TmlqrYA0bYd8Ao3hVRZGJ8BvSIwIZwr9psSo5q0htKiEIDieRaQ9WHBnPQj2J7p/UeQg6b+EeSIDv995ZDMF8tseI2HBVdVMdWf/Ied5ErAYlzKCCPgLDxpGEiVnhH30wEtJECeQWmN74OS+3bOJ43JOCwRGV9jPEqpL4IYlfvV+nuFWN8XpWUGSYsrIeMQ0w0ZtHRSSAR9vqCYfYMzLRTPXqgT+QugvttwmiMYF8IMAnBCKCJp2RyPCour7X8VCBmHmK9WE5d8GgxPAlGdoMuVLwURoC8lSKW6kW+Gkm6kFjQtvSmYR2hCMCw7fkwYzIikZpNPCkEq6abwNSFkHGKmG3d8J58Uw5NAVCc4TR6xIEhluqElC7pxTcdD95g8gxKCcdkhFxjMiKTcSj28UTeFTxAh4xAz3Uz1bFC+Q4YngahOcB/a8ZSuLyZopcqJJ3UGGeN6UTTlwkvK4QeLEIzrDqFcXHd/S+fnQe+qm3/Tk0w9mkUloWkGk6+jgUVDRg38eIhXRHLqo5ULGnGfVXTAokZ8/g/c4oGdwewhHYlyIKnjSc9wQST9CyzpHC6J1JjodtyOuEZECtFdRFJzS49wSSQJKukDLooEo3tCjhs9A+CEUERSnFOMKz3AJYngUiQBpKJEJsyVTojy6Mhxx0cpSrOSTXTlBrYvXHuHts84PbqzGxOHNs/GpaUbtFzoJlwQ/cJFwoK6iExCpNQxaNz9uHSUZssMFACmp2TFB7tL5WOKf2gEJlJ/zGDwHreBAsTdlJv3WIJIn+l/dlkee0+BUVgSPc3qU6/LZ3poJQ2lqVnZQhrWi1c62PGPCzZ08sndlUunqK7JwfUPedxNuTRwFq5r5S7KXU7hWQjpk+4H0t5ZuOmSeSRr77R6l1ylW1rpAA3WjrjgDEWSo6IdTx+KE7IHltw3gnR1Du9l2Qaopw8jadoUzRu+zgJHLtPZfIllZHfpbFG1ZDJ9qOWkA7SQTNjhiZ968BbbMw1Srg66QP8yORcCI3CdbCTmkwxgthphIu2dgA7oXPo5U9dmF2fM0W7sWxOJyVXSBfoVVUi759dw6D0F1w5rz9ste+791Qtlaf0smJbNpvipHid9mUflgG/ZkbIczFlRACeOy1bS4FmSA5TxU11M2jqP3iNLYyd5KD7dbTi85KCU1ia22l7AwsnhSAOkLRGl/RNY1ruYFRXY9y22dNJ7rG+xhdJOjJ7FAXpTPJfzXpWeF19tVo5aP/PKml4UkeLfnGZIVouKPNhoklg6eTlGbigxQQ4W4TIBySCj5y/codX7/frTqmv1P1FawfCQH4Zbdd1+/eGhaw88eH5T/YpT74ft5zX+FO0cOnm5aW9Xm5fqtC8/r6+7j+dvznGjfl799m8=",
      },
      {
        target: "cpu",
        variants: ["sse"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.min(Math.min((Math.trunc((3 * n) / 131072) + 0), Math.max((Math.trunc((4 * n) / 128) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((n + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 4 + 0;
          const t9 = (Math.trunc(t7 / 4) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 16 + 0;
          const t12 = host.allocate(4);
          const partial = host.allocate(4 * t6);
          host.launch(0, [x, t12, partial], [t6, t5, n, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), fround(scale), (Math.trunc(t6 / 16) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t12, shape: [] }];
        },
        kernels: {"source":"","names":["k_total"]},
        deflated: "3VxLbxvJEb7rVwwUGLADmeCQw4e8tuFbLgmSw96CwKClkUwsRSrkyJaz2P+e76vqR3VPD00rWdiJD9JMV3VVdb26prvkn6pf2v223Yy6dnvY7Ufd4VXzqmof73f7rrrabQ9d1e261aZ6Uz1/fFX9LFivz282u1U3nZxfVH8/357/4+1FdbhabdpX1fbh7kO7f1G9eVsdHu6eP1Z/VMiLn86u25v1tq0+7dbX1btf3gvZ5/fdvnq22t8eXlR/GFe/nrXbbv/l1VlVPRuNwfO27dpNe4dRIl7vHj5s2osqTLqo1vOmGgt6DXRIdZ1ijRQ4AfDmvtsd1g4sE7od5wvCFAjd/mF7JRQ5gcDpRIANgOuru/vqcNtxkPgXVS2wGWAnSal85kAvSDkT4ALAXMq5lXIJhCiICLrwglwCttpeV+saL80Ffiwx/mGvA5cX1Wb1od1Uz9Y3o+5ju7Xv7ebQnrlx6h4G2zg7/emvf/nb+/vVHiOtWsubbrTffcbS7Cq9ZvgwfqHcI5fr3Va4kFvGxZI0LjFEgb/VR2o6SaKR2uujpkOkCqnpDF4jNTAD6TrXSe2VopBM3iNawdA3KKX2a1J+GRtDc1grhoTXy77thMLZb2c+6tbbDnGOOE4pZwqvtrv1dkP8UjCKZFzGu93d/Xs4/fvu475dXb9H0D+nWFAq0A7to4+SsXVexmCfBOY6MgdHg6FoaGgkOhqMxG+INgZnIdoUyFDMo21mmTEcT2KmDsfgLDBbCJDRmTNbWmbqyduu23EaqXISEPCqCNTtSeJo0qqp74I8tQsPqjmXCHOsSJL3UpEwzcp0cvabKv5A+qs1/9WlBIg5ViZJgZlMi0QmqvokmZTihIovyXSpYKo9lwlzjEwTavokjrrMCVVf4DhRw02o9h5H0XvgeLLe54o/oPeJE6ikd8yxHKn3kziqv09ohRJHbkqIcSq9x1H83XOcnuzvjuSAv0/V36fO32WPDywxCSylmlGskxOMesd0IMNM3RpKOQZz7DKp+7sHZEUQRVKSfUohVPnD9fqTA02x1eOnwqje1TU2NwGFTa+hXjNqUxW1oT4NuWbsyRV2HO4Lo251+MXtDkhPfmk1tlL3tFRVwHIQwD0B6p4grj5NMVdUzGfuhDoK4dxToNPU3AK+bfsyYm53q816dQCBFbbCzZfq2aPK6gHPdg9dNoJdvFuvsGeLBELLPfvfKAv0HYt0yzhM/Jhfzs16f+h+xmz33m6v+faiWm0+r74cyrsqudGOm83uasV5HPyAl/4oiuk49rqpHlWUtwJrb+msER7n0OYDkx7uGDCDQIbLIJBRUgbuI8RJsTcy6NCh2+1h0kxttIpoBBixvuHAn3e7+zP/EMsR8BT/T6fCLQHTknCjJSHQ4erOIkpdK8BQ73niow+76y/9USmwwhtxVIqQcQpSUH8MxO3hsxMCPvPsIDBRH4I3wuBGDsaEolUSAO82m093o8PdejvC63PF9RG21XKJKUaW2/5Tx+mn+tXjU4vn8xIQ8BIYk0sqg6QX3RCYXXpCrB6NEC5kpaCFJmmPlBo+OCCJQsUDEijTyUsHpRYPSLhXsBbN4vICZBVcT4QKPezbO09B1lK7WocaPcTclgKpUtEQE4nCoW9VkVQkmbcYKDX4uPP+AsluVvwsEJho0H9f1DPhqJuflCD/khJWYEmhJ/VG3yq23Mh0BYNzmsIHtAV9KvaE6ooRhnHxS8kqgMTIkhE69Fl4cl5NTWdu7acDSlVnCpvQfbV88bHFfSBnlEZXHJbwiq8mvsLuWpSEprOK5AQI4hxGippUkyqmK4n6AcAdK8wuhkASh5Owbc00CqSoGRRX6plMcdwZo71MKq1ey+9q/DjO/vk96L8DwcGNiImcrkLSvaxO1Tkn6tdSQ6U6mzKrQVsKlzCMMcrNvlZ1S6FkItSCcjsyzjhDoTSjqC1E7xTK1WiQEinXaYTShiF6WWXE6JVCKUSvK61MoRSjF5gmepu+gkTaRt2m6WtIvAqLVDg1lMIb8cqGwRPDVqepaXR3BzjGrhtjuJyZZ42aphA1kQjghZTXSPpquEYfwQ3W1WeXxrAFSBTbgRjHDW14TKJ+LDZY/mTcaGnffD0YmxCMTcNo/BEi6keJ7Oha31cOFh4/ghwaybNCto5OqXKqR81AVsA8YIhBuKeXn8lPdfMZE0dGUc8kZswaWcjNJLM2zDk+5GZIppZ4Gmw6JGEWoY5zYct2nJlw0g9a0ZBDwveRk0arwlnIHcZEDhe0LlDIr2+3/nRNEsn20O49eTuretji480bRD+ZsL1oap4xIxw+PtzcbNpPqGWQpO1U0r5IRhwxGQKZt0jQe5xVrvnttsazUmUeAX5JethdU/QsJBOD5JLKDTI78tDoU3MznTy3cMxDisxGkKOykWU59wCCejiVY17wP13GnH50gs3mqss5nWsYHeR0ghptHlzFCBhQYSRrYcx6qoXnsuEfsTAXbUdOsvCcLgf8kvTQLDMdkOhcT7DwHDtxNtKz+Xw+ZOF52LCDHMEdexamDw6bLFpY978FXWUYHeR0gsMOacgI6FEXyGXWwgvJTE+y8IKedMzCC6DbkZMsvKDLAb8kPTSraWpB53qChRcIhWykZ/PFQP0ACLwhkyO4Y27hBX1w2GTBwgutCxd0lWF0kNMJ7pN2Qf8RvkbCgItSyJp4Se95momXdKVjJl7CnezISSZe0ueAX5IeqnVS07ueYmLEQjqy7Bl9ORky8RLukMkR/DE38ZJOCDFM1boEhnzVKG036N2G04rlg2zqupMvg0cZwaJMunUs6VzDSOojS7rUDeUzSMKBdceSX3RFDcB7PCHH7YizBaTLsJsVkTRcLulOJZFgM5IAUkmkSxjQE3LcjnuQQzqy0wFJzXtJ8xZEukQckASQiiJ5V4jc6A0AJ4QikuKcYtxLGrckEdyIJIBUlMhsP0qnsPvE+hZwmpVsovtewvbuo0tZuGGYJ5se3diNiTOb5+DSllDj5dhzqZGGBEGtsVBrHNTj4FCYa6cRRj/KymlMoH7kJAKUpZ4GYlo914WK2t2fG7iXgE6m90WiavDB1wq5gRN/gTh/MWPi1/QtzwlC5nM0gg8CJV8FXQ+ZLBjAHQSONVjqcT+/TCRQMNNh0J8kRxKsuTH7LgYVFU92Nb7TvWynC6nwgMP1utRj+k1hu5B07vI7npWW3SzqMT2qsFvITKFsd4aTtoraNHjA1BGZ5CREwdVh0ikGVC1nzMPba9iNQcRNOLL73OGIv70ekZXuQKP7sb8lq+kM0AgEUFlrEZXH3ZZQtlRnGnff3tO8m+QUJm+IO8fJ6V4OuQu6d3OFeirDifo/nrIcEn1qQFvH9mqoOZWJQ/DXfEhqbj6ElGYwesKIF0KBOCEXtAEbcAj+mw/F5JdDQhb0nGLnQN/jSuf4E0jAyLUpEYh25kBODNmUE47vfQ4p5J1jSPS3oz7Dg3071POZ13RB54nA5S8skr9qlwHlDL+wnWEdEr4Tl8vkNP+4MJlnlIVhUo5SOJl8OtZGh5IwoM1fWo3XcjmAE+D96qoYikRJc1/sd4i+EO4Ca7kZGM4/6R00iblpdKJ4gI2lIXG72yewDm6umx3hQg6PWD4f32133cf19tZNCU5hmWMclkDMhw+GWs7xRU2CqHNVQfqJWetxvuFO5gGZNyPhxbVC1HLMj8EBDdEyp2tIjtM1jiIj2NCvCMZJVxQyR2Qer2bq0E5hopX3BQzJJFqnPgn4yTFgZYTRaq6yTNjKhUMmQVy+3DlkArBBoydA443s5kb+HBD2/iFwP72fAilcdzL2ufwfdQNSjTiDA7pYIMH6lm7ArPFMCie8CpwedpIwWmeFfJFgSc8uFEcF59Ik3VFS7WTiYJaRp1DzJKyiQK7eDNkhQQMdBUtOyETCHCsTFZzL1CQyUcsnyeQoUuklmVyeps57Mkk3YJCJej6Jo2uFC2GaoCXX8zlHzDEcT+8G1EXErTpB+126AfUaV7baEkenAiq9x/GJ3YDqz3F3TNBAR8C+G1C+SiJLcXhJ74pF3Z/EVG2FfFFkmjUEJsvEHLNM2Qf5hUaiSLxwAx2nwk0rHa+c8VNhVC4zufN/zeEYp1YTWu5KeLjNT9JjL0GbfjckJb8odry4J2yDjjd2MH0a6s/zeyfrBR3lPu+eAp2p3Gp80y5ihPSddv/TTXmomeOYqQQFpqceER7n0GMHJuGY7hiQzjkIpFuWgVcfH7Z96WXUyKLDpq4wiqIdRAfAOFJcxDoAvMs1DWDhw124/D5teLoMo4fvcKMsC6Y9GeC+hJPGkAMDOWoa5HSO+gxgUcfm9MyepKmmwyYBKj0aWgllypaCnXuI1zPm9TmlqrYA0bYd8Ao3hVRZGJ8BvSIwIZwr9psSo5q0htKiEIDieRaQ9WHBnPQj2J7p/UeQg6b+EeSIDv995ZDMF8tseI2HBVdVMdWf/Ied5ErAYlzKCCPgLDxpGEiVnhH30wEtJECeQWmN74OS+3bOJ43JOCwRGV9jPEqpL4IYlfvV+nuFWN8XpWUGSYsrIeMQ0w0ZtHRSSAR9vqCYfYMzLRTPXqgT+QugvttwmiMYF8IMAnBCKCJp2RyPCour7X8VCBmHmK9WE5d8GgxPAlGdoMuVLwURoC8lSKW6kW+Gkm6kFjQtvSmYR2hCMCw7fkwYzIikZpNPCkEq6abwNSFkHGKmG3d8J58Uw5NAVCc4TR6xIEhluqElC7pxTcdD95g8gxKCcdkhFxjMiKTcSj28UTeFTxAh4xAz3Uz1bFC+Q4YngahOcB/a8ZSuLyZopcqJJ3UGGeN6UTTlwkvK4QeLEIzrDqFcXHd/S+fnQe+qm3/Tk0w9mkUloWkGk6+jgUVDRg38eIhXRHLqo5ULGnGfVXTAokZ8/g/c4oGdwewhHYlyIKnjSc9wQST9CyzpHC6J1JjodtyOuEZECtFdRFJzS49wSSQJKukDLooEo3tCjhs9A+CEUERSnFOMKz3AJYngUiQBpKJEJsyVTojy6Mhxx0cpSrOSTXTlBrYvXHuHts84PbqzGxOHNs/GpaUbtFzoJlwQ/cJFwoK6iExCpNQxaNz9uHSUZssMFACmp2TFB7tL5WOKf2gEJlJ/zGDwHreBAsTdlJv3WIJIn+l/dlkee0+BUVgSPc3qU6/LZ3poJQ2lqVnZQhrWi1c62PGPCzZ08sndlUunqK7JwfUPedxNuTRwFq5r5S7KXU7hWQjpk+4H0t5ZuOmSeSRr77R6l1ylW1rpAA3WjrjgDEWSo6IdTx+KE7IHltw3gnR1Du9l2Qaopw8jadoUzRu+zgJHLtPZfIllZHfpbFG1ZDJ9qOWkA7SQTNjhiZ968BbbMw1Srg66QP8yORcCI3CdbCTmkwxgthphIu2dgA7oXPo5U9dmF2fM0W7sWxOJyVXSBfoVVUi759dw6D0F1w5rz9ste+791Qtlaf0smJbNpvipHid9mUflgG/ZkbIczFlRACeOy1bS4FmSA5TxU11M2jqP3iNLYyd5KD7dbTi85KCU1ia22l7AwsnhSAOkLRGl/RNY1ruYFRXY9y22dNJ7rG+xhdJOjJ7FAXpTPJfzXpWeF19tVo5aP/PKml4UkeLfnGZIVouKPNhoklg6eTlGbigxQQ4W4TIBySCj5y/codX7/frTqmv1P1FawfCQH4Zbdd1+/eGhaw88eH5T/YpT74ft5zX+FO0cOnm5aW9Xm5fqtC8/r6+7j+dvznGjfl799m8=",
      },
      {
        target: "js",
        variants: ["js"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.min(Math.min((Math.trunc((3 * n) / 131072) + 0), Math.max((Math.trunc((4 * n) / 128) + 0), 2)), 64);
          const t1 = t % 2 + 0;
          const t2 = Math.max((2 * (Math.trunc(t / 2) + 0) - 2 * (((t1 !== 0) && ((t1 < 0) !== false)) ? 1 : 0)), 1);
          const t3 = (Math.trunc((n + t2 - 1) / t2) + 0) + 63;
          const t4 = t3 % 64 + 0;
          const t5 = Math.max((64 * (Math.trunc(t3 / 64) + 0) - 64 * (((t4 !== 0) && ((t4 < 0) !== false)) ? 1 : 0)), 64);
          const t6 = Math.trunc((n + t5 - 1) / t5) + 0;
          const t7 = Math.trunc(host.cacheBytes / 4) + 0;
          const t8 = t7 % 4 + 0;
          const t9 = (Math.trunc(t7 / 4) + 0) - (((t8 !== 0) && ((t8 < 0) !== false)) ? 1 : 0);
          const t10 = t9 % 64 + 0;
          const t11 = t6 % 4 + 0;
          const t12 = host.allocate(4);
          const partial = host.allocate(4 * t6);
          host.launch(0, [x, t12, partial], [t6, t5, n, Math.min((64 * (Math.trunc(t9 / 64) + 0) - 64 * (((t10 !== 0) && ((t10 < 0) !== false)) ? 1 : 0)), t5), fround(scale), (Math.trunc(t6 / 4) + 0) - (((t11 !== 0) && ((t11 < 0) !== false)) ? 1 : 0)], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t12, shape: [] }];
        },
        kernels: { source: "", names: ["k_total"], define() {
          const fround = Math.fround;
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          function k_total(arrays, scalars) {
            const x = new Float32Array(arrays[0].buffer);
            const out = new Float32Array(arrays[1].buffer);
            const partial = new Float32Array(arrays[2].buffer);
            const tasks = scalars[0];
            const s = scalars[1];
            const n = scalars[2];
            const s1 = scalars[3];
            const s2 = scalars[4];
            const s3 = scalars[5];
            for (let task = 0; task < tasks; task++) {
              const chunkStart = s * task;
              const chunkEnd = Math.min((chunkStart + s), n);
              const t = s1 === 0;
              const t1 = Math.max((chunkEnd - chunkStart), 0) + s1 - 1;
              const t2 = t ? 1 : s1;
              const t3 = t1 % t2 + 0;
              const blockEnd = t ? 0 : ((Math.trunc(t1 / t2) + 0) - (((t3 !== 0) && ((t3 < 0) !== false)) ? 1 : 0));
              for (let block = 0; block < blockEnd; block++) {
                const top = chunkStart + s1 * block;
                const bottom = Math.min((top + s1), chunkEnd);
                const isFirst = block < 1;
                let sum = 0;
                const t4 = bottom - top;
                const t5 = t4 % 4 + 0;
                const bulkEnd = top + 4 * (Math.trunc(t4 / 4) + 0) - 4 * (((t5 !== 0) && ((t5 < 0) !== false)) ? 1 : 0);
                for (let segment = top; segment < bulkEnd; segment += 512) {
                  const segmentEnd = Math.min((segment + 512), bulkEnd);
                  let sum1 = 0;
                  let sum2 = 0;
                  let sum3 = 0;
                  let sum4 = 0;
                  for (let r = segment; r < segmentEnd; r += 4) {
                    sum1 = x[r] * s2 + sum1;
                    sum2 = x[r + 1] * s2 + sum2;
                    sum3 = x[r + 2] * s2 + sum3;
                    sum4 = x[r + 3] * s2 + sum4;
                  }
                  sum1 = fround(sum1 + sum2);
                  sum1 = fround(sum1 + sum3);
                  sum1 = fround(sum1 + sum4);
                  sum = fround(sum + sum1);
                }
                for (let r1 = bulkEnd; r1 < bottom; r1++) {
                  sum = x[r1] * s2 + sum;
                }
                partial[task] = isFirst ? sum : fround(((!isFirst) ? partial[task] : 0) + sum);
              }
            }
            for (let task1 = 0; task1 < 1; task1++) {
              let sum5 = 0;
              const segment1End = 4 * s3;
              for (let segment1 = 0; segment1 < segment1End; segment1 += 512) {
                const segmentEnd1 = Math.min((segment1 + 512), (4 * s3));
                let sum6 = 0;
                let sum7 = 0;
                let sum8 = 0;
                let sum9 = 0;
                for (let chunk = segment1; chunk < segmentEnd1; chunk += 4) {
                  sum6 = fround(sum6 + partial[chunk]);
                  sum7 = fround(sum7 + partial[chunk + 1]);
                  sum8 = fround(sum8 + partial[chunk + 2]);
                  sum9 = fround(sum9 + partial[chunk + 3]);
                }
                sum6 = fround(sum6 + sum7);
                sum6 = fround(sum6 + sum8);
                sum6 = fround(sum6 + sum9);
                sum5 = fround(sum5 + sum6);
              }
              for (let chunk1 = 4 * s3; chunk1 < tasks; chunk1++) {
                sum5 = fround(sum5 + partial[chunk1]);
              }
              out[0] = sum5;
            }
          }
          return [k_total];
        } },
      },
      {
        target: "webgpu",
        variants: ["webgpu"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.max((Math.trunc(n / 32) + 0), 1);
          const t1 = Math.min(host.threads, t);
          const t2 = Math.trunc(host.threads / 2048) + 0;
          const t3 = Math.max(t1, Math.min(t2, t));
          const t4 = (2 < t3) ? ((4 < t3) ? ((8 < t3) ? ((16 < t3) ? ((32 < t3) ? ((64 < t3) ? ((128 < t3) ? 256 : 128) : 64) : 32) : 16) : 8) : 4) : 2;
          const t5 = (1 < t3) ? t4 : 1;
          const t6 = Math.min(Math.max((Math.trunc(t1 / t5) + 0), 1), 1024);
          const t7 = 1 < t6;
          const t8 = (t6 * t5) === 1;
          const t9 = t8 ? 1 : 0;
          const t10 = Math.trunc(256 / t5) + 0;
          const t11 = t10 === 0;
          const t12 = t10 === (-1);
          const t13 = (t11 || t12) ? 1 : t10;
          const t14 = t10 % t13 + 0;
          const t15 = (t11 ? 0 : (t12 ? (-t10) : ((Math.trunc(t10 / t13) + 0) - (((t14 !== 0) && ((t14 < 0) !== (t10 < 0))) ? 1 : 0)))) * t6;
          const t16 = Math.max((Math.trunc(t6 / 32) + 0), 1);
          const t17 = Math.max(Math.min(host.threads, t16), Math.min(t2, t16));
          const t18 = (1 < t17) ? ((2 < t17) ? ((4 < t17) ? ((8 < t17) ? ((16 < t17) ? 32 : 16) : 8) : 4) : 2) : 1;
          const t19 = t18 === 1;
          const t20 = (t7 && t19) ? 1 : 0;
          const t21 = Math.trunc(256 / t18) + 0;
          const t22 = t21 === 0;
          const t23 = t21 === (-1);
          const t24 = (t22 || t23) ? 1 : t21;
          const t25 = t21 % t24 + 0;
          const t26 = (t7 && (!t19)) ? (t22 ? 0 : (t23 ? (-t21) : ((Math.trunc(t21 / t24) + 0) - (((t25 !== 0) && ((t25 < 0) !== (t21 < 0))) ? 1 : 0)))) : 0;
          const t27 = host.allocate(4);
          const partial = host.allocate(4 * (t7 ? t6 : 0));
          host.launch(0, [x, t27, partial], [Math.trunc((t9 + 255) / 256) + 0, t9, n, fround(scale), (!t8) ? t15 : 0, t6, t5, t10, Math.trunc((n + t6 - 1) / t6) + 0, Math.trunc(t5 / 2) + 0, t7 ? 1 : 0, Math.trunc((t20 + 255) / 256) + 0, t20, t26, t18, t21, Math.trunc(t18 / 2) + 0], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t27, shape: [] }];
        },
        kernels: {"source":"// kernel.tensor.ts:4: export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);\nstruct Scalars { tasks: i32, s: i32, n: i32, s1: f32, tasks1: i32, chunks: i32, teamSize: i32, teams: i32, chunkLength: i32, halfTeam: i32, isCut: u32, tasks2: i32, s2: i32, tasks3: i32, teamSize1: i32, teams1: i32, halfTeam1: i32 }\n@group(0) @binding(0) var\u003cuniform> scalars: Scalars;\n@group(0) @binding(1) var\u003cstorage, read> x: array\u003cf32>;\n@group(0) @binding(2) var\u003cstorage, read_write> out: array\u003cf32>;\n@group(0) @binding(3) var\u003cstorage, read_write> partial: array\u003cf32>;\nvar\u003cworkgroup> slots: array\u003cf32, 256>;\nvar\u003cworkgroup> slots1: array\u003cf32, 256>;\n\n@compute @workgroup_size(256)\nfn k_total_S0_alone(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let tasks = scalars.tasks;\n  let s = scalars.s;\n  let n = scalars.n;\n  let s1 = scalars.s1;\n  let task = i32(groupId.y * groupCount.x + groupId.x);\n  let thread = i32(threadIndex);\n  if (task >= tasks) { return; }\n  let start = 256 * task;\n  for (var item = thread + start; item \u003c s; item += 256) {\n    var sum = 0f;\n    for (var r = 0i; r \u003c n; r++) {\n      sum = fma(x[r], s1, sum);\n    }\n    out[0i] = sum;\n  }\n}\n\n@compute @workgroup_size(256)\nfn k_total_S1_fold(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let n = scalars.n;\n  let s1 = scalars.s1;\n  let tasks1 = scalars.tasks1;\n  let chunks = scalars.chunks;\n  let teamSize = scalars.teamSize;\n  let teams = scalars.teams;\n  let chunkLength = scalars.chunkLength;\n  let halfTeam = scalars.halfTeam;\n  let isCut = scalars.isCut != 0u;\n  let task1 = i32(groupId.y * groupCount.x + groupId.x);\n  let thread1 = i32(threadIndex);\n  if (task1 >= tasks1) { return; }\n  let block = task1 / chunks;\n  let chunk = task1 - chunks * block;\n  let team = thread1 / teamSize;\n  let place = thread1 - teamSize * team;\n  let hasLine = (team + teams * block) \u003c 1i;\n  let line = min((team + teams * block), 0i);\n  var sum1 = 0f;\n  let start1 = chunkLength * chunk;\n  let end = min((start1 + chunkLength), n);\n  var next = place + start1;\n  while (next \u003c end) {\n    sum1 = fma(x[next], s1, sum1);\n    next = next + teamSize;\n  }\n  var distance = halfTeam;\n  while (1i \u003c= distance) {\n    slots[thread1] = sum1;\n    workgroupBarrier();\n    let other = slots[min(max((thread1 + distance), 0i), 255i)];\n    workgroupBarrier();\n    if (place \u003c distance) {\n      sum1 = sum1 + other;\n    }\n    distance = distance / 2i;\n  }\n  if (hasLine & (place == 0i)) {\n    if (isCut) {\n      partial[chunk + line] = sum1;\n    } else {\n      out[0i] = sum1;\n    }\n  }\n}\n\n@compute @workgroup_size(256)\nfn k_total_S2_alone(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let chunks = scalars.chunks;\n  let tasks2 = scalars.tasks2;\n  let s2 = scalars.s2;\n  let task2 = i32(groupId.y * groupCount.x + groupId.x);\n  let thread2 = i32(threadIndex);\n  if (task2 >= tasks2) { return; }\n  let start2 = 256 * task2;\n  for (var item1 = thread2 + start2; item1 \u003c s2; item1 += 256) {\n    var sum2 = 0f;\n    for (var chunk1 = 0i; chunk1 \u003c chunks; chunk1++) {\n      sum2 = sum2 + partial[chunk1];\n    }\n    out[0i] = sum2;\n  }\n}\n\n@compute @workgroup_size(256)\nfn k_total_S3_combine(\n  @builtin(workgroup_id) groupId: vec3u,\n  @builtin(num_workgroups) groupCount: vec3u,\n  @builtin(local_invocation_index) threadIndex: u32,\n) {\n  let chunks = scalars.chunks;\n  let tasks3 = scalars.tasks3;\n  let teamSize1 = scalars.teamSize1;\n  let teams1 = scalars.teams1;\n  let halfTeam1 = scalars.halfTeam1;\n  let task3 = i32(groupId.y * groupCount.x + groupId.x);\n  let thread3 = i32(threadIndex);\n  if (task3 >= tasks3) { return; }\n  let team1 = thread3 / teamSize1;\n  let place1 = thread3 - teamSize1 * team1;\n  let hasLine1 = (team1 + teams1 * task3) \u003c 1i;\n  let line1 = min((team1 + teams1 * task3), 0i);\n  var sum3 = 0f;\n  var next1 = place1;\n  while (next1 \u003c chunks) {\n    sum3 = sum3 + partial[next1];\n    next1 = next1 + teamSize1;\n  }\n  var distance1 = halfTeam1;\n  while (1i \u003c= distance1) {\n    slots1[thread3] = sum3;\n    workgroupBarrier();\n    let other1 = slots1[min(max((thread3 + distance1), 0i), 255i)];\n    workgroupBarrier();\n    if (place1 \u003c distance1) {\n      sum3 = sum3 + other1;\n    }\n    distance1 = distance1 / 2i;\n  }\n  if (hasLine1 & (place1 == 0i)) {\n    out[0i] = sum3;\n  }\n}","names":["k_total"],"layouts":[{"writes":[false,true,true],"scalars":["index","index","index","float32","index","index","index","index","index","index","bool","index","index","index","index","index","index"],"stages":[{"entry":"k_total_S0_alone","threads":256,"groups":{"scalar":0}},{"entry":"k_total_S1_fold","threads":256,"groups":{"scalar":4}},{"entry":"k_total_S2_alone","threads":256,"groups":{"scalar":11}},{"entry":"k_total_S3_combine","threads":256,"groups":{"scalar":13}}]}]},
      },
      {
        target: "cuda",
        variants: ["cuda"],
        run: function* (host, leaves) {
          const fround = Math.fround;
          const x = leaves[0].storage;
          const n = leaves[0].shape[0];
          const scale = leaves[1];
          // kernel.tensor.ts:4: export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
          const t = Math.max((Math.trunc(n / 32) + 0), 1);
          const t1 = Math.min(host.threads, t);
          const t2 = Math.trunc(host.threads / 2048) + 0;
          const t3 = Math.max(t1, Math.min(t2, t));
          const t4 = (2 < t3) ? ((4 < t3) ? ((8 < t3) ? ((16 < t3) ? ((32 < t3) ? ((64 < t3) ? ((128 < t3) ? 256 : 128) : 64) : 32) : 16) : 8) : 4) : 2;
          const t5 = (1 < t3) ? t4 : 1;
          const t6 = Math.min(Math.max((Math.trunc(t1 / t5) + 0), 1), 1024);
          const t7 = 1 < t6;
          const t8 = (t6 * t5) === 1;
          const t9 = t8 ? 1 : 0;
          const t10 = Math.trunc(256 / t5) + 0;
          const t11 = t10 === 0;
          const t12 = t10 === (-1);
          const t13 = (t11 || t12) ? 1 : t10;
          const t14 = t10 % t13 + 0;
          const t15 = (t11 ? 0 : (t12 ? (-t10) : ((Math.trunc(t10 / t13) + 0) - (((t14 !== 0) && ((t14 < 0) !== (t10 < 0))) ? 1 : 0)))) * t6;
          const t16 = Math.max((Math.trunc(t6 / 32) + 0), 1);
          const t17 = Math.max(Math.min(host.threads, t16), Math.min(t2, t16));
          const t18 = (1 < t17) ? ((2 < t17) ? ((4 < t17) ? ((8 < t17) ? ((16 < t17) ? 32 : 16) : 8) : 4) : 2) : 1;
          const t19 = t18 === 1;
          const t20 = (t7 && t19) ? 1 : 0;
          const t21 = Math.trunc(256 / t18) + 0;
          const t22 = t21 === 0;
          const t23 = t21 === (-1);
          const t24 = (t22 || t23) ? 1 : t21;
          const t25 = t21 % t24 + 0;
          const t26 = (t7 && (!t19)) ? (t22 ? 0 : (t23 ? (-t21) : ((Math.trunc(t21 / t24) + 0) - (((t25 !== 0) && ((t25 < 0) !== (t21 < 0))) ? 1 : 0)))) : 0;
          const t27 = host.allocate(4);
          const partial = host.allocate(4 * (t7 ? t6 : 0));
          host.launch(0, [x, t27, partial], [Math.trunc((t9 + 255) / 256) + 0, t9, n, fround(scale), (!t8) ? t15 : 0, t6, t5, t10, Math.trunc((n + t6 - 1) / t6) + 0, Math.trunc(t5 / 2) + 0, (16 < t5) ? 1 : 0, (8 < t5) ? 1 : 0, (4 < t5) ? 1 : 0, (2 < t5) ? 1 : 0, (1 < t5) ? 1 : 0, t7 ? 1 : 0, Math.trunc((t20 + 255) / 256) + 0, t20, t26, t18, t21, Math.trunc(t18 / 2) + 0, (16 < t18) ? 1 : 0, (8 < t18) ? 1 : 0, (4 < t18) ? 1 : 0, (2 < t18) ? 1 : 0, (1 < t18) ? 1 : 0], "k_total", "kernel.tensor.ts:4");
          host.release(partial);
          return [{ storage: t27, shape: [] }];
        },
        kernels: {"source":"using int8 = signed char; using int16 = short; using int32 = int; using int64 = long long;\nusing uint8 = unsigned char; using uint16 = unsigned short; using uint32 = unsigned; using uint64 = unsigned long long;\n\n// kernel.tensor.ts:4: export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);\nextern \"C\" __global__ void __launch_bounds__(256) k_total_S0_alone(\n    const float *__restrict__ x,\n    float *__restrict__ out,\n    float *__restrict__ partial,\n    int64 tasks,\n    int64 s,\n    int64 n,\n    float s1,\n    int64 tasks1,\n    int64 chunks,\n    int64 teamSize,\n    int64 teams,\n    int64 chunkLength,\n    int64 halfTeam,\n    bool s2,\n    bool s3,\n    bool s4,\n    bool s5,\n    bool s6,\n    bool isCut,\n    int64 tasks2,\n    int64 s7,\n    int64 tasks3,\n    int64 teamSize1,\n    int64 teams1,\n    int64 halfTeam1,\n    bool s8,\n    bool s9,\n    bool s10,\n    bool s11,\n    bool s12\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c s; item += 256) {\n    float sum = 0.0f;\n    for (int64 r = 0LL; r \u003c n; r++) {\n      sum = fmaf(x[r], s1, sum);\n    }\n    out[0LL] = sum;\n  }\n}\n\n// kernel.tensor.ts:4: export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);\nextern \"C\" __global__ void __launch_bounds__(256) k_total_S1_fold(\n    const float *__restrict__ x,\n    float *__restrict__ out,\n    float *__restrict__ partial,\n    int64 tasks,\n    int64 s,\n    int64 n,\n    float s1,\n    int64 tasks1,\n    int64 chunks,\n    int64 teamSize,\n    int64 teams,\n    int64 chunkLength,\n    int64 halfTeam,\n    bool s2,\n    bool s3,\n    bool s4,\n    bool s5,\n    bool s6,\n    bool isCut,\n    int64 tasks2,\n    int64 s7,\n    int64 tasks3,\n    int64 teamSize1,\n    int64 teams1,\n    int64 halfTeam1,\n    bool s8,\n    bool s9,\n    bool s10,\n    bool s11,\n    bool s12\n) {\n  __shared__ __align__(16) float slots[256];\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 block = task / chunks;\n  const int64 chunk = task - chunks * block;\n  const int64 team = thread / teamSize;\n  const int64 place = thread - teamSize * team;\n  const bool hasLine = (team + teams * block) \u003c 1LL;\n  const int64 line = min((team + teams * block), 0LL);\n  float sum = 0.0f;\n  const int64 start = chunkLength * chunk;\n  const int64 end = min((start + chunkLength), n);\n  int64 next = place + start;\n  while (next \u003c end) {\n    sum = fmaf(x[next], s1, sum);\n    next = next + teamSize;\n  }\n  int64 distance = halfTeam;\n  while (32LL \u003c= distance) {\n    slots[thread] = sum;\n    __syncthreads();\n    const float other = slots[min(max((thread + distance), 0LL), 255LL)];\n    __syncthreads();\n    if (place \u003c distance) {\n      sum = sum + other;\n    }\n    distance = distance / 2LL;\n  }\n  if (s2) {\n    const float other1 = __shfl_down_sync(~0U, sum, 16);\n    if (place \u003c 16LL) {\n      sum = sum + other1;\n    }\n  }\n  if (s3) {\n    const float other2 = __shfl_down_sync(~0U, sum, 8);\n    if (place \u003c 8LL) {\n      sum = sum + other2;\n    }\n  }\n  if (s4) {\n    const float other3 = __shfl_down_sync(~0U, sum, 4);\n    if (place \u003c 4LL) {\n      sum = sum + other3;\n    }\n  }\n  if (s5) {\n    const float other4 = __shfl_down_sync(~0U, sum, 2);\n    if (place \u003c 2LL) {\n      sum = sum + other4;\n    }\n  }\n  if (s6) {\n    const float other5 = __shfl_down_sync(~0U, sum, 1);\n    if (place \u003c 1LL) {\n      sum = sum + other5;\n    }\n  }\n  if (hasLine && (place == 0LL)) {\n    if (isCut) {\n      partial[chunk + line] = sum;\n    } else {\n      out[0LL] = sum;\n    }\n  }\n}\n\n// kernel.tensor.ts:4: export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);\nextern \"C\" __global__ void __launch_bounds__(256) k_total_S2_alone(\n    const float *__restrict__ x,\n    float *__restrict__ out,\n    float *__restrict__ partial,\n    int64 tasks,\n    int64 s,\n    int64 n,\n    float s1,\n    int64 tasks1,\n    int64 chunks,\n    int64 teamSize,\n    int64 teams,\n    int64 chunkLength,\n    int64 halfTeam,\n    bool s2,\n    bool s3,\n    bool s4,\n    bool s5,\n    bool s6,\n    bool isCut,\n    int64 tasks2,\n    int64 s7,\n    int64 tasks3,\n    int64 teamSize1,\n    int64 teams1,\n    int64 halfTeam1,\n    bool s8,\n    bool s9,\n    bool s10,\n    bool s11,\n    bool s12\n) {\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 start = 256 * task;\n  for (int64 item = thread + start; item \u003c s7; item += 256) {\n    float sum = 0.0f;\n    for (int64 chunk = 0LL; chunk \u003c chunks; chunk++) {\n      sum = sum + partial[chunk];\n    }\n    out[0LL] = sum;\n  }\n}\n\n// kernel.tensor.ts:4: export const total = (x: Tensor\u003c\"float32\", [\"n\"]>, scale: number) => sum(x * scale);\nextern \"C\" __global__ void __launch_bounds__(256) k_total_S3_combine(\n    const float *__restrict__ x,\n    float *__restrict__ out,\n    float *__restrict__ partial,\n    int64 tasks,\n    int64 s,\n    int64 n,\n    float s1,\n    int64 tasks1,\n    int64 chunks,\n    int64 teamSize,\n    int64 teams,\n    int64 chunkLength,\n    int64 halfTeam,\n    bool s2,\n    bool s3,\n    bool s4,\n    bool s5,\n    bool s6,\n    bool isCut,\n    int64 tasks2,\n    int64 s7,\n    int64 tasks3,\n    int64 teamSize1,\n    int64 teams1,\n    int64 halfTeam1,\n    bool s8,\n    bool s9,\n    bool s10,\n    bool s11,\n    bool s12\n) {\n  __shared__ __align__(16) float slots[256];\n  const int64 task = blockIdx.x;\n  const int64 thread = threadIdx.x;\n  const int64 team = thread / teamSize1;\n  const int64 place = thread - teamSize1 * team;\n  const bool hasLine = (team + teams1 * task) \u003c 1LL;\n  float sum = 0.0f;\n  int64 next = place;\n  while (next \u003c chunks) {\n    sum = sum + partial[next];\n    next = next + teamSize1;\n  }\n  int64 distance = halfTeam1;\n  while (32LL \u003c= distance) {\n    slots[thread] = sum;\n    __syncthreads();\n    const float other = slots[min(max((thread + distance), 0LL), 255LL)];\n    __syncthreads();\n    if (place \u003c distance) {\n      sum = sum + other;\n    }\n    distance = distance / 2LL;\n  }\n  if (s8) {\n    const float other1 = __shfl_down_sync(~0U, sum, 16);\n    if (place \u003c 16LL) {\n      sum = sum + other1;\n    }\n  }\n  if (s9) {\n    const float other2 = __shfl_down_sync(~0U, sum, 8);\n    if (place \u003c 8LL) {\n      sum = sum + other2;\n    }\n  }\n  if (s10) {\n    const float other3 = __shfl_down_sync(~0U, sum, 4);\n    if (place \u003c 4LL) {\n      sum = sum + other3;\n    }\n  }\n  if (s11) {\n    const float other4 = __shfl_down_sync(~0U, sum, 2);\n    if (place \u003c 2LL) {\n      sum = sum + other4;\n    }\n  }\n  if (s12) {\n    const float other5 = __shfl_down_sync(~0U, sum, 1);\n    if (place \u003c 1LL) {\n      sum = sum + other5;\n    }\n  }\n  if (hasLine && (place == 0LL)) {\n    out[0LL] = sum;\n  }\n}","names":["k_total"],"layouts":[{"writes":[false,true,true],"scalars":["index","index","index","float32","index","index","index","index","index","index","bool","bool","bool","bool","bool","bool","index","index","index","index","index","index","bool","bool","bool","bool","bool"],"stages":[{"entry":"k_total_S0_alone","threads":256,"groups":{"scalar":0}},{"entry":"k_total_S1_fold","threads":256,"groups":{"scalar":4}},{"entry":"k_total_S2_alone","threads":256,"groups":{"scalar":16}},{"entry":"k_total_S3_combine","threads":256,"groups":{"scalar":18}}]}]},
      },
    ],
  },
]);
export { exported0 as total };
