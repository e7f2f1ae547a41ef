/* The tests take the real CUDD 3.0 from a wheel that has no headers. This declares what they call. */
#ifndef TEST_CUDD_H
#define TEST_CUDD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct DdManager DdManager;
typedef struct DdNode DdNode;

enum { CUDD_UNIQUE_SLOTS = 256, CUDD_CACHE_SLOTS = 262144, CUDD_REORDER_SIFT = 4 };

#define Cudd_Not(edge) ((DdNode *)((uintptr_t)(edge) ^ 1))
#define Cudd_Regular(edge) ((DdNode *)((uintptr_t)(edge) & ~(uintptr_t)1))

DdManager *Cudd_Init(unsigned, unsigned, unsigned, unsigned, size_t);
void Cudd_Quit(DdManager *), Cudd_Ref(DdNode *), Cudd_SetMaxLive(DdManager *, unsigned);
void Cudd_RecursiveDeref(DdManager *, DdNode *), Cudd_RecursiveDerefZdd(DdManager *, DdNode *);
void Cudd_AutodynEnable(DdManager *, int), Cudd_AutodynDisable(DdManager *);
int Cudd_CheckZeroRef(DdManager *), Cudd_ReadZddSize(DdManager *), Cudd_ReadGarbageCollections(DdManager *);
void Cudd_AutodynEnableZdd(DdManager *, int), Cudd_SetNextReordering(DdManager *, unsigned);
void Cudd_ClearErrorCode(DdManager *);
int Cudd_ReadErrorCode(DdManager *), Cudd_zddShuffleHeap(DdManager *, int *), Cudd_ReadSize(DdManager *);
int Cudd_DebugCheck(DdManager *), Cudd_ReadPermZdd(DdManager *, int);
int Cudd_DagSize(DdNode *), Cudd_zddDagSize(DdNode *), Cudd_IsConstant(DdNode *);
int Cudd_ShuffleHeap(DdManager *, int *), Cudd_zddVarsFromBddVars(DdManager *, int);
unsigned Cudd_NodeReadIndex(DdNode *), Cudd_ReadReorderings(DdManager *);
DdNode *Cudd_T(DdNode *), *Cudd_E(DdNode *), *Cudd_ReadOne(DdManager *), *Cudd_ReadZero(DdManager *);
DdNode *Cudd_bddIthVar(DdManager *, int), *Cudd_zddIthVar(DdManager *, int), *Cudd_addConst(DdManager *, double);
DdNode *Cudd_bddIte(DdManager *, DdNode *, DdNode *, DdNode *), *Cudd_Eval(DdManager *, DdNode *, int *);
DdNode *Cudd_bddAnd(DdManager *, DdNode *, DdNode *), *Cudd_bddXor(DdManager *, DdNode *, DdNode *);
DdNode *Cudd_bddExistAbstract(DdManager *, DdNode *, DdNode *), *Cudd_BddToAdd(DdManager *, DdNode *);
DdNode *Cudd_zddUnion(DdManager *, DdNode *, DdNode *), *Cudd_zddChange(DdManager *, DdNode *, int);
DdNode *Cudd_zddPortFromBdd(DdManager *, DdNode *);
DdNode *Cudd_addIthVar(DdManager *, int), *Cudd_addIte(DdManager *, DdNode *, DdNode *, DdNode *);
double Cudd_V(DdNode *), Cudd_ReadEpsilon(DdManager *);
void Cudd_SetEpsilon(DdManager *, double);
int Cudd_SharingSize(DdNode **, int);

/* For the drivers. */
typedef uint32_t *DdApaNumber;
enum { CUDD_MEMORY_OUT = 1 };
DdNode *Cudd_ReadLogicZero(DdManager *), *Cudd_ReadZddOne(DdManager *, int);
DdNode *Cudd_bddOr(DdManager *, DdNode *, DdNode *), *Cudd_bddCompose(DdManager *, DdNode *, DdNode *, int);
DdNode *Cudd_bddComputeCube(DdManager *, DdNode **, int *, int), *Cudd_Cofactor(DdManager *, DdNode *, DdNode *);
DdNode *Cudd_bddUnivAbstract(DdManager *, DdNode *, DdNode *), *Cudd_bddPermute(DdManager *, DdNode *, int *);
DdNode *Cudd_bddAndAbstract(DdManager *, DdNode *, DdNode *, DdNode *);
DdNode *Cudd_zddDiff(DdManager *, DdNode *, DdNode *), *Cudd_zddIntersect(DdManager *, DdNode *, DdNode *);
DdNode *Cudd_zddSubset0(DdManager *, DdNode *, int), *Cudd_zddSubset1(DdManager *, DdNode *, int);
DdNode *Cudd_zddIte(DdManager *, DdNode *, DdNode *, DdNode *);
DdApaNumber Cudd_ApaCountMinterm(DdManager *, DdNode *, int, int *);
char *Cudd_ApaStringDecimal(int, DdApaNumber);
int Cudd_SupportIndices(DdManager *, DdNode *, int **), Cudd_bddPickOneCube(DdManager *, DdNode *, char *);
double Cudd_zddCountDouble(DdManager *, DdNode *);
typedef struct DdGen DdGen;
typedef DdNode *add_operation(DdManager *, DdNode **, DdNode **);
add_operation Cudd_addPlus, Cudd_addTimes, Cudd_addMinimum, Cudd_addMaximum;
DdNode *Cudd_addApply(DdManager *, add_operation *, DdNode *, DdNode *), *Cudd_addPermute(DdManager *, DdNode *, int *);
DdNode *Cudd_addCompose(DdManager *, DdNode *, DdNode *, int), *Cudd_addVectorCompose(DdManager *, DdNode *, DdNode **);
DdNode *Cudd_addRestrict(DdManager *, DdNode *, DdNode *), *Cudd_addExistAbstract(DdManager *, DdNode *, DdNode *);
DdNode *Cudd_addComputeCube(DdManager *, DdNode **, int *, int), *Cudd_CubeArrayToBdd(DdManager *, int *);
DdNode *Cudd_bddRestrict(DdManager *, DdNode *, DdNode *), *Cudd_bddVectorCompose(DdManager *, DdNode *, DdNode **);
DdNode *Cudd_bddSwapVariables(DdManager *, DdNode *, DdNode **, DdNode **, int);
DdNode *Cudd_zddUnateProduct(DdManager *, DdNode *, DdNode *), *Cudd_zddDivide(DdManager *, DdNode *, DdNode *);
DdGen *Cudd_FirstCube(DdManager *, DdNode *, int **, double *), *Cudd_zddFirstPath(DdManager *, DdNode *, int **);
int Cudd_NextCube(DdGen *, int **, double *), Cudd_zddNextPath(DdGen *, int **), Cudd_IsGenEmpty(DdGen *), Cudd_GenFree(DdGen *);
int Cudd_ReduceHeap(DdManager *, int, int), Cudd_zddReduceHeap(DdManager *, int, int);
int Cudd_ReadInvPerm(DdManager *, int), Cudd_ReadInvPermZdd(DdManager *, int);
DdNode *Cudd_zddIsop(DdManager *, DdNode *, DdNode *, DdNode **), *Cudd_MakeBddFromZddCover(DdManager *, DdNode *);
int Cudd_bddLeq(DdManager *, DdNode *, DdNode *);

#ifdef __cplusplus
}
#endif

#endif
