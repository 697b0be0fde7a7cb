"""The Kt of a shouldered bar in bending as a JAX function, which jit, grad and vmap pass through."""

import jax
import jax.numpy as jnp
import numpy as np
import stressraiser as sr

jax.config.update("jax_enable_x64", True)


def _value_and_slopes(D, d, r):
    shoulder = sr.ShoulderedBar(*map(np.asarray, (D, d, r)))
    return np.stack([sr.kt(shoulder, "bending"), *sr.kt_derivatives(shoulder, "bending").values()], axis=-1)


def _called(*sizes):
    sizes = jnp.broadcast_arrays(*sizes)
    result = jax.ShapeDtypeStruct((*sizes[0].shape, 4), jnp.float64)
    return jax.pure_callback(_value_and_slopes, result, *sizes, vmap_method="broadcast_all")


@jax.custom_jvp
def kt(D, d, r):
    return _called(D, d, r)[..., 0]


@kt.defjvp
def _tangent(sizes, changes):
    found = _called(*sizes)
    return found[..., 0], sum(found[..., k] * change for k, change in enumerate(changes, 1))


if __name__ == "__main__":
    print(jax.jit(jax.vmap(jax.grad(kt, argnums=2), (None, None, 0)))(40.0, 30.0, jnp.array([1.0, 1.5, 2.0])))
